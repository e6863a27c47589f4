//! The frame and the rules of an HTML table.

use crate::read::job::Job;
use crate::read::tag::{Element, Key};
use crate::read::values;
use crate::{Frame, Length};

/// Which inner lines are drawn.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    groups: bool,
    rows: bool,
    columns: bool,
}

impl Rules {
    const NONE: Self = Self { groups: false, rows: false, columns: false };
    const ALL: Self = Self { groups: true, rows: true, columns: true };

    fn from_keyword(word: &str) -> Option<Self> {
        Some(match word.to_ascii_lowercase().as_str() {
            "none" => Self::NONE,
            "groups" => Self { groups: true, ..Self::NONE },
            "rows" => Self { columns: false, ..Self::ALL },
            "cols" => Self { rows: false, ..Self::ALL },
            "all" => Self::ALL,
            _ => return None,
        })
    }

    pub fn after_column(self, ends_group: bool) -> bool {
        self.columns || self.groups && ends_group
    }

    pub fn after_row(self, ends_section: bool) -> bool {
        self.rows || self.groups && ends_section
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub frame: Frame,
    pub rules: Rules,
    pub border: Option<Length>,
}

impl Lines {
    pub fn read(table: Element<'_>, job: &mut Job) -> Self {
        // A `border` with no number, as in `<table border>` on a page, is one pixel.
        let border = table.raw(Key::Border).map(|text| {
            values::html_length(text)
                .unwrap_or_else(|| Length::Pixels(values::leading_count(text).unwrap_or(1) as f64))
        });
        let is_ruled = match border {
            Some(border) => !values::is_zero(border),
            None => table.get(Key::Frame).is_some_and(|frame| frame.eq_ignore_ascii_case("border")),
        };
        let (frame, rules) = if is_ruled { (Frame::ALL, Rules::ALL) } else { (Frame::NONE, Rules::NONE) };
        Self {
            frame: job.keyword(table, Key::Frame, Frame::from_keyword).unwrap_or(frame),
            rules: job.keyword(table, Key::Rules, Rules::from_keyword).unwrap_or(rules),
            border,
        }
    }
}
