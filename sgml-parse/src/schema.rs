//! The element types of one document: those of its DTD, then the undeclared ones that it uses.

use std::sync::Arc;

use sgml_dtd::internal::{
    AttributeList, Connector, Content, DefaultValue, Definition, DenseTable, ElementType, Expression,
    Keyword, Model, Names, Node, Occurrence, Position, Symbol, Term,
};
use sgml_dtd::{Dtd, Limits};
use smol_str::SmolStr;

use crate::focus::{Focus, Interest};
use crate::scan::EndTagSpelling;

/// The type of the frame below the document element. No element has this symbol.
pub const DOCUMENT: Symbol = Symbol::DATA;

/// Which delimiters are recognized, and what white space means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Elements,
    Mixed,
    Rcdata,
    Cdata,
}

/// What the validator asks of an element type at every tag.
#[derive(Clone, Debug)]
pub struct Type {
    /// None for declared content, for ANY, and for an undeclared element.
    pub model: Option<Arc<Model>>,
    pub mode: Mode,
    pub is_declared: bool,
    pub is_empty: bool,
    pub omit_end: bool,
    pub has_exceptions: bool,
    /// The rest is worked out when the first such element opens.
    pub is_prepared: bool,
    /// Its elements need nothing that the short way leaves out.
    pub is_plain: bool,
    /// Some inclusion or exclusion names it.
    pub is_excepted: bool,
    pub interest: Interest,
    pub end_tag: EndTagSpelling,
    table: DenseTable,
}

impl Type {
    fn any() -> Self {
        Self {
            model: None,
            mode: Mode::Mixed,
            is_declared: false,
            is_empty: false,
            omit_end: false,
            has_exceptions: false,
            is_prepared: false,
            is_plain: false,
            is_excepted: true,
            interest: Interest::Content,
            end_tag: EndTagSpelling::UNKNOWN,
            table: DenseTable::default(),
        }
    }

    fn declared(definition: &Definition) -> Self {
        let (model, mode) = match &definition.content {
            Content::Model(model) => {
                (Some(model.clone()), if model.is_mixed() { Mode::Mixed } else { Mode::Elements })
            }
            Content::Any => (None, Mode::Mixed),
            Content::Empty => (None, Mode::Elements),
            Content::Cdata => (None, Mode::Cdata),
            Content::Rcdata => (None, Mode::Rcdata),
        };
        let is_empty = matches!(definition.content, Content::Empty);
        let has_exceptions = !definition.exceptions.is_empty();
        Self {
            model,
            mode,
            is_declared: true,
            is_empty,
            omit_end: definition.omit_end,
            has_exceptions,
            ..Self::any()
        }
    }

    #[inline]
    pub fn words(&self) -> usize {
        self.model.as_ref().map_or(0, |model| model.words())
    }

    #[inline]
    pub fn step(&self, from: Position, seen: &mut [u64], symbol: Symbol) -> Option<Position> {
        match &self.model {
            Some(model) => model.step(from, seen, symbol),
            None if self.is_empty => None,
            None if symbol == Symbol::DATA => (self.mode != Mode::Elements).then_some(from),
            None => matches!(self.mode, Mode::Mixed | Mode::Elements).then_some(from),
        }
    }

    #[inline]
    pub fn can_end(&self, at: Position, seen: &[u64]) -> bool {
        self.model.as_ref().is_none_or(|model| model.can_end(at, seen))
    }

    /// [`Self::step`] for a plain type.
    #[inline(always)]
    pub fn plain_step(&self, from: Position, symbol: Symbol) -> Option<Position> {
        if self.model.is_some() { self.table.step(from, symbol) } else { Some(from) }
    }

    /// [`Self::can_end`] for a plain type.
    #[inline(always)]
    pub fn plain_end(&self, at: Position) -> bool {
        self.model.is_none() || self.table.can_end(at)
    }

    /// Whether the model has a token for `symbol` anywhere.
    pub fn names(&self, symbol: Symbol) -> bool {
        self.model.as_ref().is_some_and(|model| model.expression().symbols().any(|own| own == symbol))
    }
}

pub struct Schema {
    pub dtd: Dtd,
    /// By symbol.
    pub types: Vec<Type>,
    /// The undeclared elements, each with its first spelling.
    elements: Names<SmolStr>,
    /// The same for undeclared attributes.
    attributes: Names<SmolStr>,
    no_attributes: AttributeList,
}

impl Schema {
    /// With no `root`, any elements may stand at the top.
    pub fn new(dtd: Dtd, root: Option<(&str, &str)>) -> Self {
        let of = |element: &ElementType| element.definition.as_deref().map_or_else(Type::any, Type::declared);
        let types = dtd.structure().elements.values().map(of).collect();
        let mut schema = Self {
            dtd,
            types,
            elements: Names::default(),
            attributes: Names::default(),
            no_attributes: AttributeList::default(),
        };
        let model = root.and_then(|(name, spelling)| {
            let terms = [Term::Token(schema.intern(name, spelling)), Term::Group(Connector::Sequence, 1)];
            let nodes = terms.map(|term| Node { term, occurrence: Occurrence::Once });
            Model::new(Expression::new(&nodes), &Limits::new()).ok().map(Arc::new)
        });
        schema.types[DOCUMENT.index()] =
            Type { model, mode: Mode::Elements, is_declared: true, ..Type::any() };
        schema
    }

    pub fn is_guessed(&self, symbol: Symbol) -> bool {
        self.definition(symbol).is_some_and(|definition| definition.is_guessed)
    }

    pub fn allow_any_root(&mut self) {
        self.types[DOCUMENT.index()].model = None;
    }

    #[inline]
    pub fn of(&self, symbol: Symbol) -> &Type {
        &self.types[symbol.index()]
    }

    #[cold]
    pub fn prepare(&mut self, symbol: Symbol, focus: Option<&dyn Focus>) {
        let (of, list) = (self.of(symbol), self.attributes(symbol));
        let mut defaulted = list.defaulted().iter().filter_map(|&index| list.get(index as usize));
        let has_effects = defaulted.clone().any(|attribute| {
            let refers = attribute.declared.is(Keyword::Idref) || attribute.declared.is(Keyword::Idrefs);
            refers || matches!(attribute.default, DefaultValue::Current(_))
        });
        let table = of.model.as_ref().map_or(Some(DenseTable::default()), |model| model.table().cloned());
        let has_map = self.dtd.structure().element(symbol).is_some_and(|element| element.map.is_some());
        let is_plain = table.is_some()
            && !has_effects
            && !has_map
            && !of.is_empty
            && matches!(of.mode, Mode::Elements | Mode::Mixed);
        let interest = focus.map_or(Interest::Content, |focus| match focus.interest(self.name(symbol)) {
            Interest::None if defaulted.any(|attribute| focus.watches(&attribute.name)) => Interest::Tags,
            interest => interest,
        });
        let of = &mut self.types[symbol.index()];
        of.is_excepted = self.dtd.structure().is_excepted(symbol);
        (of.is_prepared, of.is_plain, of.interest, of.table) =
            (true, is_plain, interest, table.unwrap_or_default());
    }

    /// The symbol of a folded name.
    #[inline]
    pub fn find(&self, name: &str) -> Option<Symbol> {
        let structure = self.dtd.structure();
        let undeclared =
            || Some(Symbol((structure.elements.len() + self.elements.get_index_of(name)?) as u32));
        structure.symbol(name).filter(|&symbol| symbol != DOCUMENT).or_else(undeclared)
    }

    pub fn intern(&mut self, name: &str, spelling: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            self.elements.insert(name.into(), spelling.into());
            self.types.push(Type::any());
            Symbol(self.types.len() as u32 - 1)
        })
    }

    /// The folded name of an element, and its spelling.
    #[inline]
    pub fn names(&self, symbol: Symbol) -> (&str, &str) {
        let declared = &self.dtd.structure().elements;
        match declared.get_index(symbol.index()) {
            Some((name, element)) if element.spelling.is_empty() => (name, name),
            Some((name, element)) => (name, &element.spelling),
            None => self
                .elements
                .get_index(symbol.index() - declared.len())
                .map_or(("", ""), |(name, first)| (name, first)),
        }
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        self.names(symbol).0
    }

    #[inline]
    pub fn definition(&self, symbol: Symbol) -> Option<&Definition> {
        self.dtd.structure().definition(symbol)
    }

    #[inline]
    pub fn attributes(&self, symbol: Symbol) -> &AttributeList {
        let element = self.dtd.structure().element(symbol);
        element.and_then(|element| element.attributes.as_deref()).unwrap_or(&self.no_attributes)
    }

    /// The index that an undeclared attribute of this element has.
    pub fn undeclared_attribute(&mut self, symbol: Symbol, name: &str, spelling: &str) -> usize {
        let known = self.attributes.get_index_of(name);
        let index = known.unwrap_or_else(|| self.attributes.insert_full(name.into(), spelling.into()).0);
        self.attributes(symbol).attributes.len() + index
    }

    /// The folded name of an attribute, and its spelling.
    #[inline]
    pub fn attribute_names<'a>(&'a self, list: &'a AttributeList, index: usize) -> (&'a str, &'a str) {
        match list.get(index) {
            Some(definition) => (&definition.name, &definition.spelling),
            None => self
                .attributes
                .get_index(index - list.attributes.len())
                .map_or(("", ""), |(name, first)| (name, first)),
        }
    }
}
