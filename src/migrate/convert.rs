//! Converting one source file.

use std::fs::File;
use std::io::BufReader;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;

use sgml_dtd::{Diagnostic, Error, ErrorKind, Excerpts, Source};
use sgml_parse::write::XmlWriter;
use sgml_parse::{Doctype, Event, Parser, Text};
use table_model::write::Format;
use table_model::{Collector, Found};

use super::archive::Entry;
use super::checksum;
use super::export::export;
use super::findings::Findings;
use super::graphics::Graphics;
use super::proof::{Expectation, Prolog};
use super::record::{Conversion, Kind, Output, OutputKind, Outside, Proof};
use super::run::Run;
use super::store::{Draft, Written};

pub struct Job<'a> {
    pub run: &'a Run<'a>,
    pub entry: &'a Entry,
    /// What the names of its outputs start with.
    pub stem: String,
    pub findings: Findings<'a>,
    pub outputs: Vec<Output>,
    /// The other paths that were tried, each with whether it was read.
    pub tried: Vec<(PathBuf, bool)>,
    doctype: Option<String>,
    tables: u64,
}

/// The output of one document, as it is written.
struct Part<'a> {
    writer: XmlWriter<Draft>,
    expectation: Expectation<'a>,
}

/// The same, finished and read back.
struct Verified {
    file: Written,
    proof: Proof,
    prolog: Result<Prolog, String>,
}

impl<'a> Job<'a> {
    pub fn new(run: &'a Run<'a>, entry: &'a Entry) -> Self {
        let echo = (!run.messages.is_human()).then(|| run.messages.report());
        let findings = Findings::new(run.archive, &run.store.root, Excerpts::new(run.plan.search()), echo);
        let stem = run.archive.output_stem(entry);
        Self { run, entry, stem, findings, outputs: Vec::new(), tried: Vec::new(), doctype: None, tables: 0 }
    }

    pub fn settings(&self) -> String {
        format!("{:.16}", checksum::of_text(&format!("{} {}", self.run.plan.checksum, self.stem)))
    }

    /// Whatever goes wrong ends up in the record, so that one bad file never stops the rest.
    pub fn convert(mut self) -> (Conversion, Outside) {
        // Before the source is read, so that a change in between is seen by the next run.
        let sha256 = checksum::of_file(&self.entry.path).unwrap_or_default();
        let failure = match panic::catch_unwind(AssertUnwindSafe(|| self.write_outputs())) {
            Ok(outcome) => outcome.err().map(|error| error.diagnostic().clone()),
            Err(_) => Some(Diagnostic::error(
                "internal-error",
                "sgmlkit itself has a fault that this file brings out",
            )),
        };
        failure.iter().for_each(|failure| self.fail(failure));
        let (inputs, outside) =
            self.run.states.describe(self.tried.iter().map(|(path, was_read)| (path.as_path(), *was_read)));
        let settings = self.settings();
        let Self { findings, outputs, doctype, tables, .. } = self;
        let (outcome, findings) = findings.finish();
        (
            Conversion {
                outcome,
                sha256,
                settings,
                doctype,
                tables,
                inputs,
                outputs,
                stale: Vec::new(),
                findings,
            },
            outside,
        )
    }

    /// Such a fault is told at once: a person who sees a full disk may want to stop the run.
    fn fail(&mut self, failure: &Diagnostic) {
        self.findings.add_fatal(failure);
        if self.run.messages.is_human() {
            let mut report = self.run.messages.held_report();
            report.add(&failure.clone().with_note(format!("{} has failed", self.entry.path.display()), None));
            self.run.bar.suspend(|| report.finish());
        }
    }

    fn write_outputs(&mut self) -> Result<(), Error> {
        let name = self.entry.path.to_string_lossy();
        let kind = self.entry.kind().map_err(|cause| Error::read(&name, std::io::Error::other(cause)))?;
        let exports = &self.run.plan.exports;
        if kind == Kind::Word {
            self.tables = export(self, if exports.is_empty() { &[Format::Cals] } else { exports }, true)?;
            let message =
                format!("of a Word file only the tables are converted, and this one has {}", self.tables);
            self.findings.add(&Diagnostic::warning("word-tables-only", message));
            return Ok(());
        }
        let mut source = Source::from_path(&self.entry.path)?;
        table_model::refuse_unless_markup(&mut source)?;
        let mut parser = Parser::new(source, &self.run.plan.parser)?;
        let graphics = self.write_xml(&mut parser);
        self.tried.extend(parser.dependencies().iter().map(|file| (file.path().to_owned(), file.was_read())));
        graphics?.copy(self)?;
        if !exports.is_empty() {
            let outcome = export(self, exports, false);
            self.tables = self.tolerating(outcome)?.unwrap_or(0);
        }
        Ok(())
    }

    /// Makes an error of a failure that leaves the XML sound, such as a table past a limit.
    fn tolerating<T>(&mut self, outcome: Result<T, Error>) -> Result<Option<T>, Error> {
        match outcome {
            Err(failure) if failure.kind() != ErrorKind::Write => {
                self.findings.add(failure.diagnostic());
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Writes an XML file for each document that the source holds.
    fn write_xml(&mut self, parser: &mut Parser) -> Result<Graphics, Error> {
        let (mut graphics, mut checker) =
            (Graphics::default(), Some(Collector::checking(&self.run.plan.tables)));
        // The first output waits for its name, which depends on whether another follows.
        let (mut open, mut waiting, mut parts, mut depth) = (None::<Part<'a>>, None, 0, 0_usize);
        while let Some(event) = parser.next_event()? {
            graphics.note(&event);
            self.check_tables(&event, &mut checker)?;
            match &event {
                Event::Diagnostic(fault) => {
                    self.findings.add(fault);
                    continue;
                }
                Event::DocumentStart(doctype) => {
                    depth += 1;
                    self.doctype = self.doctype.take().or_else(|| type_name(doctype));
                }
                Event::DocumentEnd => depth = depth.saturating_sub(1),
                Event::Ignored(text) if depth > 0 => {
                    ignored(text).iter().for_each(|finding| self.findings.add(finding))
                }
                _ => {}
            }
            let part = match &mut open {
                Some(part) => part,
                None => {
                    waiting.take().map(|done| self.publish(done, Some(parts))).transpose()?;
                    parts += 1;
                    open.insert(self.start_part()?)
                }
            };
            part.writer.event(&event)?;
            part.expectation.event(&event);
            if part.writer.has_diagnostics() {
                self.findings.extend(part.writer.take_diagnostics());
            }
            if depth == 0 && matches!(event, Event::DocumentEnd) {
                waiting = open.take().map(verify).transpose()?;
            }
        }
        let last = open.map(verify).transpose()?.or(waiting);
        last.map(|done| self.publish(done, (parts > 1).then_some(parts))).transpose()?;
        Ok(graphics)
    }

    fn check_tables(&mut self, event: &Event<'_>, checker: &mut Option<Collector>) -> Result<(), Error> {
        let Some(collector) = checker else { return Ok(()) };
        let outcome = collector.push(event);
        while let Some(found) = collector.pop() {
            match (found, event) {
                (Found::Diagnostic(fault), _) if fault.location().is_some() => self.findings.add(&fault),
                (Found::Diagnostic(fault), _) => {
                    self.findings.add(&event.location().into_iter().fold(fault, Diagnostic::at))
                }
                _ => {}
            }
        }
        if self.tolerating(outcome)?.is_none() {
            *checker = None;
        }
        Ok(())
    }

    fn start_part(&self) -> Result<Part<'a>, Error> {
        let spelling = &self.run.plan.spelling;
        Ok(Part {
            writer: XmlWriter::new(self.run.store.draft()?, &spelling.options),
            expectation: Expectation::new(spelling),
        })
    }

    fn publish(&mut self, done: Verified, number: Option<u64>) -> Result<(), Error> {
        let part = number.map(|number| format!(".part{number:04}")).unwrap_or_default();
        let name = format!("{}{part}.xml", self.stem);
        let output = self.run.store.publish(done.file, &name, OutputKind::Xml)?;
        self.outputs.push(Output { proof: Some(done.proof), ..output });
        match (done.prolog, &self.run.plan.target) {
            (Err(cause), _) => self
                .fail(&Diagnostic::error("proof-failed", format!("{name} cannot be trusted, since {cause}"))),
            (Ok(prolog), Some(target)) => {
                let outcome = target.check(&self.run.store.path_of(&name), &prolog, &mut self.findings);
                self.tolerating(outcome)?;
            }
            (Ok(_), None) => {}
        }
        Ok(())
    }
}

fn verify(part: Part<'_>) -> Result<Verified, Error> {
    let file = part.writer.finish()?.finish()?;
    let reader = File::open(file.path()).map_err(Error::write)?;
    let (proof, prolog) = part.expectation.verify(BufReader::with_capacity(64 << 10, reader));
    Ok(Verified { file, proof, prolog })
}

fn type_name(doctype: &Doctype<'_>) -> Option<String> {
    doctype.public_id().or(doctype.system_id()).or(doctype.name()).map(str::to_owned)
}

fn ignored(text: &Text<'_>) -> Option<Diagnostic> {
    let mut words = text.as_str().split_whitespace();
    let start: Vec<&str> = words.by_ref().take(8).collect();
    let more = if words.next().is_some() { " …" } else { "" };
    let length = text.as_str().chars().count();
    let message = format!(
        "an ignored marked section of {length} characters is left out: {:.120}{more}",
        start.join(" ")
    );
    (!start.is_empty()).then(|| Diagnostic::warning("ignored-section", message).at(text.location()))
}
