//! The output formats and their names.

use std::fmt;

/// An output format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A drawing for a terminal.
    #[default]
    Text,
    /// The resolved grid as JSON.
    #[cfg(feature = "json")]
    Json,
    /// A standalone HTML page.
    Html,
    /// Comma-separated values.
    Csv,
    /// GitHub's Markdown.
    Markdown,
    /// A document in the full CALS model.
    Cals,
    /// A document in the Exchange subset of CALS.
    Exchange,
    /// An Excel workbook.
    #[cfg(feature = "xlsx")]
    Xlsx,
    /// A Word document.
    #[cfg(feature = "docx")]
    Docx,
}

impl Format {
    /// Every format that the crate was built with.
    pub const ALL: &[Self] = &[
        Self::Text,
        #[cfg(feature = "json")]
        Self::Json,
        Self::Html,
        Self::Csv,
        Self::Markdown,
        Self::Cals,
        Self::Exchange,
        #[cfg(feature = "xlsx")]
        Self::Xlsx,
        #[cfg(feature = "docx")]
        Self::Docx,
    ];

    /// Its name, its usual extension, and the other extensions that mean it.
    fn names(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Text => ("text", "txt", &[]),
            #[cfg(feature = "json")]
            Self::Json => ("json", "json", &[]),
            Self::Html => ("html", "html", &["htm"]),
            Self::Csv => ("csv", "csv", &["tsv"]),
            Self::Markdown => ("markdown", "md", &[]),
            Self::Cals => ("cals", "sgml", &["sgm", "xml"]),
            Self::Exchange => ("exchange", "sgml", &[]),
            #[cfg(feature = "xlsx")]
            Self::Xlsx => ("xlsx", "xlsx", &[]),
            #[cfg(feature = "docx")]
            Self::Docx => ("docx", "docx", &[]),
        }
    }

    /// Its name, such as `markdown`.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// The usual extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.names().1
    }

    /// The format of this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that a file's extension means, in any letter case. `sgml` and `xml` mean [`Self::Cals`].
    ///
    /// Give the extension to [`Settings::with_extension`](super::Settings::with_extension) too.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| {
            let (name, usual, others) = format.names();
            [name, usual].iter().chain(others).any(|own| own.eq_ignore_ascii_case(extension))
        })
    }

    /// Whether its output is no text, and so unfit for a terminal.
    pub fn is_binary(self) -> bool {
        matches!(self.name(), "xlsx" | "docx")
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
