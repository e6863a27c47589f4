//! Checks the attributes of a start-tag. A tag holds only what was written; defaults stay in the DTD.

use std::ops::Range;

use foldhash::HashMap;
use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{
    AttributeDefinition, DeclaredValue, DefaultValue, Input, Keyword, Quantity, Symbol, Value, alternatives,
    check_length, check_token_lengths, fault_offset, nearest, normalize, not_the_fixed_value,
};

use super::references::{check_default, check_references, count};
use crate::batch::{Given, Span, TagItem};
use crate::reader::{Reader, Rigour};

/// A value as the tag has it.
pub enum Written {
    /// In the innermost entity's text.
    Plain(Range<usize>),
    /// With its references replaced.
    Replaced(Value),
}

#[derive(Default)]
pub struct Attributes {
    /// For each index, the number of the last tag that gave it.
    last_given: Vec<u64>,
    tag: u64,
    /// By slot.
    current: HashMap<u32, Value>,
    has_content_reference: bool,
    /// How many IDs, and how many entities, the tag's values name.
    references: [usize; 2],
    /// The tag has a name or token that fits no attribute, which may be a slip for a required one.
    pub has_unknown: bool,
    /// Where the first attribute of an undeclared element was seen to have no declaration.
    pub first_unknown: Option<usize>,
}

impl Attributes {
    #[inline]
    fn is_given(&self, index: usize) -> bool {
        self.last_given.get(index) == Some(&self.tag)
    }
}

impl Reader {
    /// Starts on a tag, and gives the index of its first attribute in the batch.
    #[inline]
    pub fn begin_attributes(&mut self) -> u32 {
        self.attributes.tag += 1;
        (self.attributes.first_unknown, self.attributes.references) = (None, [0; 2]);
        (self.attributes.has_content_reference, self.attributes.has_unknown) = (false, false);
        self.batch.attributes.len() as u32
    }

    fn checks_attributes_of(&self, symbol: Symbol) -> bool {
        self.prolog.is_complete
            && (self.schema.of(symbol).is_declared || self.syntax.features.imply_element)
            && !self.schema.attributes(symbol).is_partial
    }

    /// The index of the attribute with this folded name, which is spelt at `spelling`.
    #[inline]
    pub fn attribute_by_name(&mut self, symbol: Symbol, name: &str, spelling: Range<usize>) -> usize {
        if let Some(index) = self.schema.attributes(symbol).find(name) {
            return index;
        }
        self.ids.may_lack_some |= self.schema.attributes(symbol).is_partial;
        if !self.syntax.features.imply_attlist {
            self.attributes.first_unknown.get_or_insert(self.input.place());
        }
        if self.checks_attributes_of(symbol) && !self.syntax.features.imply_attlist {
            let (element, list) = (self.schema.name(symbol), self.schema.attributes(symbol));
            let names: Vec<&str> = list.definitions().map(|definition| definition.name.as_str()).collect();
            let finding =
                Diagnostic::error("undeclared-attribute", format!("{element} has no attribute {name}"));
            let near = nearest(name, names.iter().copied());
            self.attributes.has_unknown |= near.is_some();
            let finding = match near {
                Some(near) => finding.with_help(format!("did you mean {near}?")),
                None if names.is_empty() => finding.with_help(format!("{element} has no attributes")),
                None => finding.with_help(format!("expected {}", alternatives(&names))),
            };
            if self.repairs.is_news("undeclared-attribute", &format!("{element} {name}")) {
                let finding = finding.with_subject(name).until(self.input.locate(self.input.place()));
                self.input.report(finding, self.input.place_of(spelling.start));
            }
        }
        self.schema.undeclared_attribute(symbol, name, &self.input.text()[spelling])
    }

    /// The index of the attribute that a lone value selects. If none does, the value is its own name.
    pub fn attribute_by_token(&mut self, symbol: Symbol, token: &str, spelling: Range<usize>) -> usize {
        let (element, list) = (self.schema.name(symbol), self.schema.attributes(symbol));
        let place = self.input.place_of(spelling.start);
        if let Some(index) = list.find_by_token(token) {
            let has_token = |definition: &&AttributeDefinition| {
                definition.declared.tokens().iter().any(|own| own == token)
            };
            if self.syntax.features.annex_k
                && self.rigour == Rigour::Valid
                && list.definitions().filter(has_token).count() > 1
            {
                let message =
                    format!("{token} is a value of several attributes of {element}, so it needs a name");
                self.input.report(Diagnostic::error("bad-attribute-value", message), place);
            }
            return index;
        }
        self.attributes.first_unknown.get_or_insert(self.input.place());
        if self.checks_attributes_of(symbol) && !std::mem::replace(&mut self.attributes.has_unknown, true) {
            let finding = Diagnostic::error(
                "undeclared-attribute",
                format!("{token} is a value of no attribute of {element}"),
            );
            let tokens = list
                .definitions()
                .flat_map(|definition| definition.declared.tokens())
                .map(|token| token.as_str());
            let help = match (list.find(token), nearest(token, tokens)) {
                (Some(_), _) => format!("{token} is an attribute: give it \"=\" and a value"),
                (_, Some(near)) => format!("did you mean {near}?"),
                _ => "if this is text, the tag lacks its \">\"".to_owned(),
            };
            let end = self.input.locate(self.input.place());
            self.input.report(finding.with_subject(token).with_help(help).until(end), place);
        }
        list.find(token)
            .unwrap_or_else(|| self.schema.undeclared_attribute(symbol, token, &self.input.text()[spelling]))
    }

    /// Gives the attribute at `index` a value, which stands at `place`.
    pub fn give(&mut self, symbol: Symbol, index: usize, written: Written, place: usize) {
        let Self { input, batch, schema, attributes, syntax, ids, .. } = self;
        let list = schema.attributes(symbol);
        let (text, sdata) = match &written {
            Written::Plain(range) => (&input.text()[range.clone()], &[][..]),
            Written::Replaced(value) => (value.text.as_str(), &*value.sdata),
        };
        if attributes.is_given(index) {
            let name = schema.attribute_names(list, index).0;
            let message =
                format!("attribute {name} is given twice; its second value, \"{text}\", is dropped");
            return input.report(Diagnostic::error("duplicate-attribute", message).with_subject(name), place);
        }
        if attributes.last_given.len() <= index {
            attributes.last_given.resize(index + 1, 0);
        }
        attributes.last_given[index] = attributes.tag;
        let (start, definition) = (batch.buffer.len(), list.get(index));
        let fault = match definition {
            Some(definition) => normalize(syntax, definition, text, &mut batch.buffer),
            None => {
                batch.buffer.push_str(text);
                None
            }
        };
        let first_piece = batch.sdata.len() as u32;
        if definition.is_none_or(|definition| definition.declared.is(Keyword::Cdata)) {
            batch.sdata.extend_from_slice(sdata);
        }
        let (value, pieces) = (&batch.buffer[start..], first_piece..batch.sdata.len() as u32);
        batch.attributes.push(Given {
            index: index as u32,
            value: Span::buffer(start..batch.buffer.len()),
            sdata: pieces,
            is_specified: true,
        });
        let Some(definition) = definition else { return };
        let mut fault = fault.or_else(|| check_length(syntax, value));
        match &definition.default {
            DefaultValue::Current(slot) => {
                let sdata = batch.sdata[first_piece as usize..].into();
                attributes.current.insert(*slot, Value { text: value.into(), sdata });
            }
            DefaultValue::ContentReference => attributes.has_content_reference = true,
            DefaultValue::Fixed(fixed) if fixed.text != value => {
                fault = fault.or(Some(not_the_fixed_value(definition)))
            }
            _ => {}
        }
        match fault {
            _ if self.rigour == Rigour::Lenient => {}
            _ if self.rigour == Rigour::WellFormed => {
                let excess =
                    check_token_lengths(syntax, definition, value).or_else(|| check_length(syntax, value));
                excess.into_iter().for_each(|excess| input.report_markup(excess, place));
                if definition.declared.refers() {
                    count(&mut attributes.references, definition, value);
                }
            }
            Some(fault) => report_value(input, definition, fault, place),
            None if definition.declared.is(Keyword::Id) => ids.define(value, input, place),
            None if definition.declared.refers() => {
                count(&mut attributes.references, definition, value);
                check_references(schema, ids, input, definition, value, place);
            }
            None => {}
        }
    }

    /// Supplies and checks what the tag left out, and completes `tag`.
    #[inline]
    pub fn end_attributes(&mut self, tag: &mut TagItem, first: u32, place: usize) {
        let (list, features) = (self.schema.attributes(tag.symbol), &self.syntax.features);
        let is_long = self.batch.buffer.len() > self.syntax.quantities.get(Quantity::Attsplen) / 4;
        if !list.demanding().is_empty() || is_long || !(features.attribute_defaults || features.omit_tags) {
            self.check_omitted(tag.symbol, first, place);
        }
        tag.attributes = (first, self.batch.attributes.len() as u32);
        let (references, what) = (
            self.attributes.references[0].max(self.attributes.references[1]),
            "the number of IDs or entities that a tag names",
        );
        if let Some(excess) = self.syntax.quantities.check(Quantity::Grpcnt, references, what) {
            self.report(excess, place);
        }
        if self.attributes.has_content_reference {
            self.check_no_notation(tag.symbol, place);
        }
        tag.is_empty = self.schema.of(tag.symbol).is_empty || self.attributes.has_content_reference;
    }

    /// A notation describes content, and an element with a content reference has none.
    #[cold]
    fn check_no_notation(&mut self, symbol: Symbol, place: usize) {
        let given = self.schema.attributes(symbol).definitions().enumerate().find(|(index, own)| {
            matches!(own.declared, DeclaredValue::Notation(_)) && self.attributes.is_given(*index)
        });
        if let Some((_, notation)) = given.filter(|_| self.rigour == Rigour::Valid) {
            let message = format!(
                "{} is a NOTATION attribute, so it cannot be given with a #CONREF attribute",
                notation.name
            );
            self.report(
                Diagnostic::error("bad-attribute-value", message).with_subject(notation.name.as_str()),
                place,
            );
        }
    }

    fn check_omitted(&mut self, symbol: Symbol, first: u32, place: usize) {
        let excess = self.check_specification_length(symbol, first);
        let Self { input, batch, schema, attributes, syntax, ids, .. } = self;
        let (list, element, is_strict) =
            (schema.attributes(symbol), schema.name(symbol), self.rigour == Rigour::Valid);
        let mut missing: Vec<&str> = Vec::new();
        let mut references = attributes.references;
        for &index in list.demanding().iter().filter(|&&index| !attributes.is_given(index as usize)) {
            let Some(definition) = list.get(index as usize) else { continue };
            let value = match &definition.default {
                DefaultValue::Current(slot) => attributes.current.get(slot).inspect(|current| {
                    let (value, first_piece) = (batch.keep(&current.text), batch.sdata.len() as u32);
                    batch.sdata.extend_from_slice(&current.sdata);
                    batch.attributes.push(Given {
                        index,
                        value,
                        sdata: first_piece..batch.sdata.len() as u32,
                        is_specified: false,
                    });
                }),
                default => default.value(),
            };
            match value {
                None => missing.push(&definition.name),
                Some(value) if definition.declared.refers() => {
                    count(&mut references, definition, &value.text);
                    // A current value has no place in the DTD, and was checked where it was given.
                    if let Some((_, default)) =
                        list.references.iter().find(|(name, _)| is_strict && *name == definition.name)
                    {
                        check_default(schema, ids, input, definition, &value.text, default);
                    }
                }
                Some(_) => {}
            }
        }
        attributes.references = references;
        if !(syntax.features.attribute_defaults || syntax.features.omit_tags) {
            let has_default = |own: &AttributeDefinition| {
                own.default.value().is_some() || matches!(own.default, DefaultValue::Current(_))
            };
            let omitted = list
                .definitions()
                .enumerate()
                .filter(|(index, own)| has_default(own) && !attributes.is_given(*index));
            missing.extend(omitted.map(|(_, definition)| definition.name.as_str()));
        }
        if is_strict && !missing.is_empty() && !attributes.has_unknown {
            let finding = Diagnostic::error(
                "missing-attribute",
                format!("{element} needs a value for {}", missing.join(" and ")),
            );
            input.report_markup(finding.with_subject(missing[0]), place);
        }
        excess.into_iter().for_each(|excess| input.report_markup(excess, place));
    }

    /// ATTSPLEN, counted as ISO 8879 7.9.2 does.
    fn check_specification_length(&self, symbol: Symbol, first: u32) -> Option<Diagnostic> {
        let (list, quantities) = (self.schema.attributes(symbol), &self.syntax.quantities);
        let separator = quantities.get(Quantity::Normsep);
        let length = |given: &Given| {
            let (index, value) = (given.index as usize, given.value.text("", &self.batch.buffer));
            let is_list =
                list.get(index).is_some_and(|own| !own.declared.is(Keyword::Cdata)) && value.contains(' ');
            let tokens = if is_list { value.split(' ').count() } else { 0 };
            let characters = self.schema.attribute_names(list, index).0.len() + value.chars().count()
                - tokens.saturating_sub(1);
            characters.saturating_add(separator.saturating_mul(2 + tokens))
        };
        let given = self
            .batch
            .attributes
            .get(first as usize..)
            .filter(|_| quantities.get(Quantity::Attsplen) < 1 << 20)?;
        quantities.check(
            Quantity::Attsplen,
            given.iter().map(length).fold(0, usize::saturating_add),
            "the length of the attributes",
        )
    }
}

/// Reports a fault of the value that began at `place` and has just been passed.
#[cold]
fn report_value(input: &mut Input, definition: &AttributeDefinition, fault: Diagnostic, place: usize) {
    let written = input.window().get(place..input.place()).unwrap_or_default();
    let quoted = written.strip_prefix(['"', '\'']).and_then(|inside| inside.strip_suffix(['"', '\'']));
    let end = quoted
        .map_or(place, |literal| place + 1 + fault_offset(input.syntax(), &definition.declared, literal));
    input.report(fault.until(input.locate(end)), place);
}
