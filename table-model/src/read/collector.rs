//! Resolves tables from the events of the SGML parser.

use std::collections::HashSet;

use sgml_parse::{Attribute, Doctype, Event, Sdata, StartTag};
use smol_str::SmolStr;

use super::cals::exchange;
use super::job::Job;
use super::tag::{Tag, Visitor};
use super::walk::Walker;
use super::{Found, Options};
use crate::vocabulary::Meanings;
use crate::{Diagnostic, Error, Image, Location, Vocabulary};

impl Tag for StartTag<'_> {
    fn name(&self) -> &str {
        StartTag::name(self)
    }

    fn location(&self) -> Location {
        StartTag::location(self)
    }

    #[inline]
    fn written<'a>(&'a self, visit: Visitor<'_, 'a>) {
        self.specified_attributes().for_each(|attribute| visit_value(&attribute, visit));
    }

    #[inline]
    fn attributes<'a>(&'a self, visit: Visitor<'_, 'a>) {
        self.written(visit);
        if self.has_defaults() {
            self.defaulted_attributes().for_each(|attribute| visit_value(&attribute, visit));
        }
    }

    fn has_element_content(&self) -> bool {
        StartTag::has_element_content(self)
    }

    fn entity_file(&self) -> Option<SmolStr> {
        self.specified_attributes()
            .find_map(|attribute| attribute.entities().next()?.system_id().map(SmolStr::from))
    }
}

#[inline]
fn visit_value<'a>(attribute: &Attribute<'a>, visit: Visitor<'_, 'a>) {
    if let Some(value) = attribute.value() {
        visit(attribute.name(), value);
    }
}

/// What is known of an element type after its first start-tag.
#[derive(Clone, Copy)]
struct Class {
    meanings: Meanings,
    /// Nothing about it matters, unless it has `shortentry` and so is a table under another name.
    is_passed: bool,
}

/// Finds the tables in the events of a parser that the caller drives.
///
/// Use it to do something else with the same parse. Otherwise a [`Reader`](crate::Reader) is simpler.
///
/// ```
/// use table_model::{Collector, Found, Options, Source};
///
/// let source = Source::from_text("memo.xml", "<?xml version='1.0'?><table><tr><td>One</td></tr></table>");
/// let mut parser = sgml_parse::Parser::new(source, &sgml_parse::Options::new())?;
/// let mut collector = Collector::new(&Options::new());
/// let mut texts = Vec::new();
/// while let Some(event) = parser.next_event()? {
///     collector.push(&event)?;
///     while let Some(found) = collector.pop() {
///         if let Found::Table(table) = found {
///             texts.push(table.groups()[0].cells()[0].text().to_owned());
///         }
///     }
/// }
/// assert_eq!(texts, ["One"]);
/// # Ok::<(), table_model::Error>(())
/// ```
pub struct Collector {
    pub(super) walker: Walker,
    vocabulary: Vocabulary,
    /// By the index of the element type, which holds within one document.
    classes: Vec<Option<Class>>,
    subdocuments: usize,
    lacks_short_references: bool,
    unknown_characters: HashSet<SmolStr>,
}

impl Collector {
    /// A collector of tables and of their faults.
    pub fn new(options: &Options) -> Self {
        Self::with_job(options, Job::new(options, true))
    }

    /// A collector of the faults alone, which holds no table and no text.
    pub fn checking(options: &Options) -> Self {
        Self::with_job(options, Job::new(options, false))
    }

    fn with_job(options: &Options, job: Job) -> Self {
        Self {
            walker: Walker::new(job),
            vocabulary: options.vocabulary.clone(),
            classes: Vec::new(),
            subdocuments: 0,
            lacks_short_references: false,
            unknown_characters: HashSet::new(),
        }
    }

    /// Takes the next event. The parser's own diagnostics are not passed on.
    #[inline]
    pub fn push(&mut self, event: &Event<'_>) -> Result<(), Error> {
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(_) => self.walker.end(),
            Event::Text(text) if self.lacks_short_references && self.walker.is_straight_in_tabular() => {
                self.walker.tabular_text(text.as_str())
            }
            Event::Text(text) => {
                if self.walker.wants_text() {
                    self.walker.text(text.as_str());
                }
                Ok(())
            }
            _ => self.push_other(event),
        }
    }

    /// The next table that has ended, or fault that has been found. A table comes after its faults.
    #[inline]
    pub fn pop(&mut self) -> Option<Found> {
        self.walker.job.found.pop_front()
    }

    #[inline]
    fn start(&mut self, tag: &StartTag<'_>) -> Result<(), Error> {
        let class = match self.classes.get(tag.type_index()) {
            Some(Some(class)) => *class,
            _ => self.classify(tag),
        };
        if class.is_passed
            && !tag.specified_attributes().any(|own| own.name().eq_ignore_ascii_case("shortentry"))
        {
            self.walker.pass();
        } else {
            self.walker.start(tag, class.meanings)?;
        }
        self.walker.job.follows_error = false;
        Ok(())
    }

    #[cold]
    fn classify(&mut self, tag: &StartTag<'_>) -> Class {
        let meanings = self.vocabulary.meanings(tag.name());
        let is_passed =
            self.walker.can_pass() && meanings.is_markup() && tag.attribute("shortentry").is_none();
        if self.classes.len() <= tag.type_index() {
            self.classes.resize(tag.type_index() + 1, None);
        }
        *self.classes[tag.type_index()].insert(Class { meanings, is_passed })
    }

    fn push_other(&mut self, event: &Event<'_>) -> Result<(), Error> {
        match event {
            Event::Sdata(character) if self.walker.wants_text() => self.character(character),
            Event::DataEntity(entity) => {
                self.walker.image(Image::new(entity.system_id().unwrap_or(entity.name()), ""))
            }
            Event::Diagnostic(fault) => self.walker.job.follows_error |= fault.is_error(),
            Event::DocumentStart(doctype) => self.start_document(doctype),
            Event::DocumentEnd if self.subdocuments == 0 => self.walker.finish()?,
            Event::SubdocumentStart(_) => self.change_document(self.subdocuments + 1),
            Event::SubdocumentEnd(_) => self.change_document(self.subdocuments.saturating_sub(1)),
            _ => {}
        }
        Ok(())
    }

    fn start_document(&mut self, doctype: &Doctype<'_>) {
        self.classes.clear();
        self.lacks_short_references = doctype.dtd().is_none() && !doctype.is_xml();
        let job = &mut self.walker.job;
        if job.checks_exchange {
            let declarations =
                doctype.dtd().and_then(|dtd| dtd.parameter("secur")).map(|own| own.entity.text());
            job.security = exchange::security_attributes(declarations.unwrap_or_default());
        }
    }

    fn change_document(&mut self, subdocuments: usize) {
        self.subdocuments = subdocuments;
        self.classes.clear();
    }

    fn character(&mut self, character: &Sdata<'_>) {
        let text = character.unicode().unwrap_or(character.text());
        let is_unknown = character.unicode().is_none() && self.walker.is_in_table();
        if is_unknown && self.unknown_characters.insert(character.name().into()) {
            let message =
                format!("&{}; has no Unicode character, and is written as \"{text}\"", character.name());
            self.walker
                .job
                .report(Diagnostic::warning("unmapped-character", message).with_subject(character.name()));
        }
        self.walker.text(text);
    }
}
