//! The small values that describe a table.

macro_rules! keywords {
    ($(#[$meta:meta])* $name:ident { $($(#[$each:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$each])* $variant,)*
        }

        impl $name {
            /// The keyword for it, in lower case.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word,)* }
            }

            /// Reads the keyword, in any letter case.
            pub fn from_keyword(word: &str) -> Option<Self> {
                let word = word.trim();
                $(if word.eq_ignore_ascii_case($word) { return Some(Self::$variant); })*
                None
            }
        }
    };
}

keywords! {
    /// The rules by which a table was read.
    Model {
        /// CALS, or its Exchange subset.
        #[default]
        Cals = "cals",
        /// RFC 1942, or an HTML page.
        Html = "html",
        /// Word 97-2003.
        Word = "word",
    }
}

keywords! {
    /// The part of a group that a row is in.
    Section {
        /// The rows that repeat after a page break.
        Head = "head",
        /// The main rows.
        #[default]
        Body = "body",
        /// The rows shown last.
        Foot = "foot",
    }
}

keywords! {
    /// Horizontal alignment.
    Align {
        /// Against the left side.
        #[default]
        Left = "left",
        /// In the middle.
        Center = "center",
        /// Against the right side.
        Right = "right",
        /// Against both sides.
        Justify = "justify",
        /// On a character: see [`Cell::align_char`](crate::Cell::align_char).
        Char = "char",
    }
}

keywords! {
    /// Vertical alignment.
    VAlign {
        /// At the top.
        #[default]
        Top = "top",
        /// In the middle.
        Middle = "middle",
        /// At the bottom.
        Bottom = "bottom",
        /// The first line shares a baseline with those of the row's other such cells.
        Baseline = "baseline",
    }
}

keywords! {
    /// The direction of text, or of a table's columns.
    Direction {
        /// From left to right.
        #[default]
        LeftToRight = "ltr",
        /// From right to left.
        RightToLeft = "rtl",
    }
}

keywords! {
    /// A side of a table.
    Side {
        /// Above.
        #[default]
        Top = "top",
        /// Below.
        Bottom = "bottom",
        /// To the left.
        Left = "left",
        /// To the right.
        Right = "right",
    }
}

/// Which of a table's outer lines are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Frame {
    pub(crate) top: bool,
    pub(crate) bottom: bool,
    pub(crate) left: bool,
    pub(crate) right: bool,
}

impl Frame {
    /// All four lines.
    pub const ALL: Self = Self { top: true, bottom: true, left: true, right: true };
    /// No line.
    pub const NONE: Self = Self { top: false, bottom: false, left: false, right: false };

    /// Reads a CALS keyword (`topbot`, `sides`…) or one of RFC 1942 (`hsides`, `box`…), in any letter case.
    pub fn from_keyword(word: &str) -> Option<Self> {
        let none = Self::NONE;
        Some(match word.trim().to_ascii_lowercase().as_str() {
            "all" | "box" | "border" => Self::ALL,
            "none" | "void" => none,
            "top" | "above" => Self { top: true, ..none },
            "bottom" | "below" => Self { bottom: true, ..none },
            "topbot" | "hsides" => Self { top: true, bottom: true, ..none },
            "sides" | "vsides" => Self { left: true, right: true, ..none },
            "lhs" => Self { left: true, ..none },
            "rhs" => Self { right: true, ..none },
            _ => return None,
        })
    }

    /// Whether there is a line along the top.
    pub fn top(self) -> bool {
        self.top
    }

    /// Whether there is a line along the bottom.
    pub fn bottom(self) -> bool {
        self.bottom
    }

    /// Whether there is a line down the left side.
    pub fn left(self) -> bool {
        self.left
    }

    /// Whether there is a line down the right side.
    pub fn right(self) -> bool {
        self.right
    }
}

/// A distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// Points, 72 to the inch. Picas, inches, centimetres and millimetres are converted to them.
    Points(f64),
    /// Screen pixels.
    Pixels(f64),
    /// Heights of the default font.
    Em(f64),
    /// Hundredths of the room that it is measured in.
    Percent(f64),
}

/// A column's width: the sum of the parts that it has. With none it is automatic.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Width {
    pub(crate) share: Option<f64>,
    pub(crate) fixed: Option<Length>,
}

impl Width {
    pub(crate) const AUTO: Self = Self { share: None, fixed: None };
    pub(crate) const ONE_SHARE: Self = Self { share: Some(1.0), fixed: None };

    /// The share of the room left over: 2 for `2*`. RFC 1942's `0*` means the column's minimum.
    pub fn share(self) -> Option<f64> {
        self.share
    }

    /// The part that is no share. A percentage is of the table's width.
    pub fn fixed(self) -> Option<Length> {
        self.fixed
    }

    /// Whether the content alone decides.
    pub fn is_auto(self) -> bool {
        self == Self::AUTO
    }
}

impl From<Length> for Width {
    fn from(length: Length) -> Self {
        Self { share: None, fixed: Some(length) }
    }
}
