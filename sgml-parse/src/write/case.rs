//! The letter case in which names are written.

use crate::{Attribute, AttributeKind};

/// How names are written where the document's syntax folds them. Other names always keep their case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameCase {
    /// In lower case, as are IDs and other tokens.
    #[default]
    Lower,
    /// Elements and attributes as the DTD spells them; IDs and other tokens in lower case.
    Declared,
    /// In upper case, as the parser delivers them.
    Upper,
}

impl NameCase {
    /// The case for a document, in which [`Self::Upper`] means as delivered.
    pub(super) fn where_folded(self, folds: bool) -> Self {
        if folds { self } else { Self::Upper }
    }

    /// Appends a name. Only ASCII letters are lowered, so distinct names stay distinct.
    #[inline]
    pub(super) fn push_name<'a>(self, folded: &str, declared: impl FnOnce() -> &'a str, out: &mut String) {
        match self {
            Self::Declared => out.push_str(declared()),
            _ => self.push_token(folded, out),
        }
    }

    #[inline]
    pub(super) fn push_token(self, folded: &str, out: &mut String) {
        let start = out.len();
        out.push_str(folded);
        if self != Self::Upper {
            out[start..].make_ascii_lowercase();
        }
    }

    /// Whether the value of `attribute` was folded, and is to be lowered.
    #[inline]
    pub(super) fn lowers(self, attribute: &Attribute<'_>) -> bool {
        self != Self::Upper && !matches!(attribute.kind(), AttributeKind::Cdata | AttributeKind::Entity)
    }
}
