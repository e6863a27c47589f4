//! Character and entity references in content, and the ends of entities.

use std::sync::Arc;

use foldhash::HashMap;
use sgml_dtd::internal::{
    Check, Close, Delimiter, Entity, Input, Nature, NotXml, Reference, nearest, scan_reference,
};
use sgml_dtd::{Diagnostic, Dtd, Severity};
use smol_str::SmolStr;

use crate::batch::{Item, Place, TextKind};
use crate::reader::{Pause, Reader};
use crate::schema::Mode;

/// Finding a near name costs a pass over the entities, so only the first undeclared ones get one.
const SUGGESTED: usize = 100;

pub struct OpenEntity {
    /// Its start was an event, so its end is one.
    is_announced: bool,
    /// How many elements were open at its start, and where the innermost of them began.
    elements: usize,
    innermost: u32,
}

/// Finds general entities, and remembers what it made of the names that are not declared.
#[derive(Default)]
pub struct Undeclared(HashMap<SmolStr, Option<Arc<Entity>>>);

/// What [`Undeclared::find`] needs to know of the document.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    pub dtd: &'a Dtd,
    pub is_complete: bool,
    pub warns_of_default: bool,
}

impl Undeclared {
    #[inline]
    pub fn find(
        &mut self,
        lookup: Lookup<'_>,
        input: &mut Input,
        name: &str,
        place: usize,
    ) -> Option<Arc<Entity>> {
        let name = input.syntax().naming.entity(name);
        match lookup.dtd.entity(&name) {
            Some(entity) => Some(entity.clone()),
            None => {
                if lookup.warns_of_default && lookup.dtd.default_entity().is_some() {
                    let message = format!("entity &{name}; is not declared, so the default entity is used");
                    input.report(Diagnostic::warning("default-entity", message).with_subject(&*name), place);
                }
                let suggests = self.0.len() < SUGGESTED;
                self.0
                    .entry(name.as_ref().into())
                    .or_insert_with(|| stand_in(lookup, input, &name, place, suggests))
                    .clone()
            }
        }
    }
}

/// The default entity, or without a DTD the ISO entity of that name. Reports if there is neither.
#[cold]
fn stand_in(
    lookup: Lookup<'_>,
    input: &mut Input,
    name: &str,
    place: usize,
    suggests: bool,
) -> Option<Arc<Entity>> {
    if let Some(default) = lookup.dtd.default_entity() {
        return Some(Arc::new(Entity { name: name.into(), ..Entity::clone(default) }));
    }
    let is_iso = sgmlkit_dtds::character(name).is_some();
    if is_iso && !lookup.is_complete {
        return Some(Arc::new(Entity::supplied(name, false, Nature::Sdata, &format!("[{name:6}]"))));
    }
    let message = format!("entity &{name}; is not declared; the reference is kept as text");
    let finding = Diagnostic::new(
        if lookup.is_complete { Severity::Error } else { Severity::Warning },
        "undeclared-entity",
        message,
    );
    let names = lookup.dtd.entities().map(|entity| entity.name.as_str());
    let help = match suggests.then(|| nearest(name, names)).flatten() {
        _ if is_iso => "it is an ISO entity: the DTD must include its entity set".to_owned(),
        Some(near) => format!("did you mean &{near};?"),
        None => "declare it, or if a plain ampersand is meant, write &#38;".to_owned(),
    };
    input.report(finding.with_subject(name).with_help(help), place);
    None
}

impl Reader {
    pub fn lookup<'a>(dtd: &'a Dtd, is_complete: bool, options: &crate::Options) -> Lookup<'a> {
        Lookup { dtd, is_complete, warns_of_default: options.settings.warnings.has(Check::Default) }
    }

    pub(super) fn reference(&mut self, mode: Mode) {
        self.input.hold_reference();
        let (start, place, syntax) = (self.input.position(), self.input.place(), &*self.syntax);
        let Some(scanned) =
            scan_reference(syntax, self.input.rest(), Delimiter::Ero, self.input.record_end())
        else {
            return self.character(mode);
        };
        let (length, close, not_xml) = (scanned.length, scanned.close, scanned.not_xml());
        let found = match scanned.reference {
            Reference::Entity(name) => {
                self.scanner.name.clear();
                self.scanner.name.push_str(name);
                let lookup = Self::lookup(&self.schema.dtd, self.prolog.is_complete, &self.options);
                self.repairs.entities.find(lookup, &mut self.input, &self.scanner.name, place).ok_or(None)
            }
            Reference::Number(number) => match syntax.numbered(number) {
                Ok(character) => {
                    self.input.all_not_xml(
                        [character.is_none().then_some(NotXml::UnusedCharacter), not_xml[1]],
                        place,
                    );
                    return self.character_reference(character, length, close);
                }
                Err(fault) => Err(Some(fault)),
            },
            Reference::Function(name) => syntax
                .function(name)
                .map(|character| {
                    Arc::new(Entity::supplied(
                        &format!("#{name}"),
                        false,
                        Nature::Text,
                        &character.to_string(),
                    ))
                })
                .map_err(Some),
            Reference::Grouped => Err(Some(Reference::grouped_fault(syntax.delimiter(Delimiter::Ero)))),
        };
        self.input.all_not_xml(not_xml, place);
        match found {
            Ok(entity) => {
                self.pass_reference(length, close);
                let is_named = !entity.name.starts_with('#');
                if is_named || !self.short_reference_from_function(&entity, start, mode) {
                    self.use_entity(entity, start, is_named);
                }
            }
            Err(fault) => {
                self.input.report_any(fault, place);
                self.keep_as_text(length - usize::from(close == Close::RecordEnd), TextKind::Unresolved);
            }
        }
    }

    fn pass_reference(&mut self, length: usize, close: Close) {
        self.input.advance(length);
        self.input.set_at_line_start(close == Close::RecordEnd && self.input.joins_records());
    }

    /// Passes `length` bytes of faulty markup, and gives them as data so that nothing is lost.
    #[cold]
    pub(super) fn keep_as_text(&mut self, length: usize, kind: TextKind) {
        let (place, span) = (self.input.place(), self.batch.keep(&self.input.rest()[..length]));
        self.collect_findings();
        self.admit_data_quietly();
        self.data(span, kind, place);
        self.input.advance(length);
    }

    fn character_reference(&mut self, character: Option<char>, length: usize, close: Close) {
        let place = self.input.place();
        self.admit_data(place);
        let (span, kind) = match character {
            Some(character) => (self.batch.keep(character.encode_utf8(&mut [0; 4])), TextKind::Literal),
            None => (self.batch.keep(self.input.rest()[..length].trim_end()), TextKind::Unused),
        };
        self.data(span, kind, place);
        self.pass_reference(length, close);
    }

    /// Acts on a reference that began at offset `reference` of the innermost entity, and has been passed.
    pub(super) fn use_entity(&mut self, entity: Arc<Entity>, reference: usize, is_named: bool) {
        let (place, is_external) = (self.input.place_of(reference), entity.external().is_some());
        let in_rcdata = self.scanner.section_mode.unwrap_or(self.stack.top().mode) == Mode::Rcdata
            && self.input.depth() <= self.scanner.special_depth;
        if in_rcdata && (entity.nature == Nature::Instruction || is_external && entity.nature != Nature::Text)
        {
            let message = format!("entity {} cannot stand in RCDATA", entity.name);
            self.input.report(entity.declared_here(Diagnostic::error("misplaced-entity", message)), place);
        }
        if self.stack.depth() == 0
            && (matches!(entity.nature, Nature::Text | Nature::Instruction)
                || !is_external && entity.text().is_empty())
        {
            self.check_inside_document_element("a reference", place);
        }
        if !matches!(entity.nature, Nature::Text | Nature::Instruction) {
            self.input.check_reference(&entity, 1, place);
        }
        match entity.nature {
            Nature::Text if is_external => {
                self.announce_entity(&entity, place, is_named);
                self.pause = Some(Pause::OpenFile(entity, reference, is_named));
            }
            Nature::Text => {
                self.announce_entity(&entity, place, is_named);
                self.open_entity(entity, reference, is_named);
            }
            _ if !self.input.spend(entity.text().len()) => {}
            Nature::Instruction => {
                self.records.markup();
                let item = self.batch.keep_records(entity.text(), Place::at(place));
                self.batch.items.push(Item::Instruction(item));
            }
            Nature::Cdata if !is_external && entity.text().is_empty() => {}
            Nature::Cdata if !is_external => {
                self.admit_entity(place, is_named);
                let item = self.batch.keep_records(entity.text(), Place::at(place));
                self.data(item.span, item.kind, place);
            }
            nature => {
                if is_external && nature != Nature::Subdocument {
                    self.input.not_xml(NotXml::DataEntityReference, place);
                }
                self.admit_entity(place, is_named);
                self.records.data(&mut self.batch);
                let item = self.batch.keep_entity(entity.clone(), place);
                self.batch.items.push(match nature {
                    Nature::Subdocument => Item::SubdocumentStart(item),
                    _ if is_external => Item::DataEntity(item),
                    _ => Item::Sdata(item),
                });
                if nature == Nature::Subdocument {
                    self.pause = Some(Pause::Subdocument(entity, place));
                }
            }
        }
    }

    /// In OpenSP, data that a short reference gives is not held to the model and infers no tag. DTDs rely on it.
    fn admit_entity(&mut self, place: usize, is_named: bool) {
        if is_named {
            self.admit_data(place);
        }
    }

    fn announce_entity(&mut self, entity: &Arc<Entity>, place: usize, is_named: bool) {
        if is_named && self.options.entity_boundaries {
            let item = self.batch.keep_entity(entity.clone(), place);
            self.batch.items.push(Item::EntityStart(item));
        }
    }

    /// Opens a text entity. If it cannot be opened, its reference stays in the text.
    pub fn open_entity(&mut self, entity: Arc<Entity>, reference: usize, is_named: bool) {
        let is_announced = is_named && self.options.entity_boundaries;
        if self.input.open(entity.clone(), reference) {
            return self.scanner.entities.push(OpenEntity {
                is_announced,
                elements: self.stack.depth(),
                innermost: self.stack.top().place,
            });
        }
        self.collect_findings();
        if !self.input.has_failed() {
            let (place, span) =
                (self.input.place_of(reference), self.batch.keep(&format!("&{};", entity.name)));
            self.admit_data_quietly();
            self.data(span, TextKind::Unresolved, place);
        }
        self.batch.items.extend(is_announced.then_some(Item::EntityEnd));
    }

    pub(super) fn end_of_entity(&mut self) {
        if self.input.has_failed() {
            return;
        }
        if self.input.depth() == 0 {
            return self.finish(Pause::End);
        }
        let mode = self.scanner.section_mode.unwrap_or(self.stack.top().mode);
        let is_special = matches!(mode, Mode::Cdata | Mode::Rcdata);
        let is_unbalanced = self.scanner.entities.last().is_some_and(|open| {
            (open.elements, open.innermost) != (self.stack.depth(), self.stack.top().place)
        });
        if is_special && self.input.depth() == self.scanner.special_depth {
            self.scanner.special_depth -= 1;
            self.input.report(
                Diagnostic::error(
                    "entity-boundary",
                    "CDATA or RCDATA must end in the entity in which it began",
                ),
                self.input.place_of(self.input.position().saturating_sub(1)),
            );
        } else if is_unbalanced && self.syntax.features.integral {
            self.input.report(
                Diagnostic::error("entity-boundary", "an element must end in the entity in which it began"),
                self.input.place(),
            );
        }
        if self.scanner.entities.last().is_some_and(|open| open.elements > 0) {
            let place = self.input.place_of(self.input.position().saturating_sub(1));
            self.check_inside_document_element("the end of an entity", place);
        }
        if self.input.in_file() { self.pause = Some(Pause::CloseFile) } else { self.close_entity() }
    }

    pub fn close_entity(&mut self) {
        self.input.pop();
        if self.scanner.entities.pop().is_some_and(|open| open.is_announced) {
            self.batch.items.push(Item::EntityEnd);
        }
    }
}
