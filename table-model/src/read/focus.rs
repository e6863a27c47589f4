//! What a check of tables needs to see of a document: table parts, and text between cells.

use sgml_parse::internal::{Focus, Interest};

use super::tag::Key;
use crate::{Meaning, Vocabulary};

#[derive(Debug)]
pub(super) struct TableParts(pub Vocabulary);

fn holds_no_cells(meaning: Meaning) -> bool {
    use Meaning::{Hidden, Image, ShortTitle, Title, Transparent};
    meaning.is_markup() || matches!(meaning, Title | ShortTitle | Hidden | Image | Transparent)
}

impl Focus for TableParts {
    fn interest(&self, element: &str) -> Interest {
        let meanings = self.0.meanings(element);
        let is_cell = |meaning| matches!(meaning, Meaning::Entry | Meaning::HtmlCell | Meaning::HtmlHeader);
        match () {
            () if meanings.is_markup() => Interest::None,
            () if meanings.are_all(is_cell) => Interest::TagsAlone,
            () if meanings.are_all(holds_no_cells) => Interest::Tags,
            () => Interest::Content,
        }
    }

    fn watches(&self, attribute: &str) -> bool {
        attribute.eq_ignore_ascii_case(Key::Shortentry.name())
    }
}
