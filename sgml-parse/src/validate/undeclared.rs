//! Places an element that has no declaration.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Symbol, nearest};

use super::ahead::Token;
use super::stack::{Doubt, Fit, Open};
use crate::batch::TagItem;
use crate::reader::{Reader, Rigour};
use crate::scan::TagClose;

impl Reader {
    /// Reports the element once. If its name is a slip for one that suits what follows, it is read as that.
    #[cold]
    pub(super) fn place_undeclared(
        &mut self,
        tag: &mut TagItem,
        open: &mut Open,
        close: TagClose,
        place: usize,
    ) {
        let symbol = tag.symbol;
        let structure = self.schema.dtd.structure();
        let is_excused = structure.lacks_a_module && structure.element(symbol).is_some();
        if !is_excused && !self.repairs.meant.contains_key(&symbol) {
            self.report_undeclared(symbol, place);
        }
        let is_field = close == TagClose::Plain && self.stack.depth() > 0 && self.is_never_closed(symbol);
        let is_named = self.schema.dtd.structure().element(symbol).is_some() || self.stack.depth() == 0;
        if !(is_named && self.admit(symbol, place).is_some()) {
            if let Some(meant) = self.repairs.meant_by(symbol)
                && self.suits(meant, symbol, close, is_field)
            {
                tag.is_included = self.admit(meant, place) == Some(Fit::Inclusion);
                tag.is_empty = self.schema.of(meant).is_empty;
                *open = Open { doubt: Doubt::Alias, ..Open::new(meant, self.schema.of(meant).mode, place) };
                return;
            }
            self.stack.top_mut().is_faulty = true;
        }
        open.is_field = is_field;
    }

    /// Reports a DOCTYPE declaration that names no element. The first tag is then not to blame.
    pub fn check_document_type_name(&mut self) {
        let root = self.schema.dtd.root().and_then(|name| self.schema.find(name));
        let Some(root) = root.filter(|&root| self.rigour == Rigour::Valid && self.lacks_declaration(root))
        else {
            return;
        };
        let name = self.schema.name(root);
        let near = nearest(name, self.schema.dtd.element_names());
        if !self.schema.dtd.structure().lacks_a_module {
            let message = format!("element {name}, which the DOCTYPE declaration names, is not declared");
            let finding = Diagnostic::error("undeclared-element", message).with_subject(name);
            let help = near.map(|near| format!("did you mean {near}?"));
            let finding = help.into_iter().fold(finding, Diagnostic::with_help);
            self.input.record(finding.at(self.prolog.dtd_end.clone()));
        }
        self.repairs.meant.insert(root, near.and_then(|near| self.schema.find(near)));
        self.schema.allow_any_root();
    }

    fn report_undeclared(&mut self, symbol: Symbol, place: usize) {
        let name = self.schema.name(symbol);
        let near = nearest(name, self.schema.dtd.element_names());
        let finding = Diagnostic::error("undeclared-element", format!("element {name} is not declared"))
            .with_subject(name);
        let finding = match near {
            Some(near) => {
                self.with_open_element(finding, self.stack.depth()).with_help(format!("did you mean {near}?"))
            }
            None => self.explained(finding),
        };
        self.repairs.meant.insert(symbol, near.and_then(|near| self.schema.find(near)));
        match self.attributes.first_unknown {
            Some(end) => self.input.report(finding.until(self.input.locate(end)), place),
            None => self.input.report_markup(finding, place),
        }
        self.collect_findings();
    }

    /// Whether what follows fits as well in `meant` as in an element that takes anything.
    fn suits(&mut self, meant: Symbol, written: Symbol, close: TagClose, is_field: bool) -> bool {
        let ahead = self.tokens_ahead(Some((meant, close)));
        let Some(as_meant) = self.try_repair(&ahead, |trial| trial.start(meant)) else { return false };
        let own_text = usize::from(is_field && ahead.first() == Some(&Token::Start(Symbol::DATA)));
        let as_written = self.try_repair(&ahead[own_text..], |trial| {
            if !is_field {
                trial.push(written);
            }
            Some(())
        });
        as_written.is_none_or(|score| as_meant.distance >= score.distance + own_text)
    }
}
