//! Entries that end beyond `cols`: errors, unless the whole group turns out to be merely miscounted.

use std::ops::Range;

use crate::place::Placer;
use crate::read::job::Job;
use crate::{Diagnostic, Limit, Location};

/// Pictures are drawn for so many held entries; a miscounted group would waste the rest.
const HELD_PICTURES: usize = 8;

struct Held {
    location: Location,
    end: usize,
    picture: Option<String>,
}

pub(super) struct Excess {
    cols: usize,
    /// Every row so far fills the same columns, more than `cols`, with no gap.
    is_even: bool,
    filled: Option<usize>,
    held: Vec<Held>,
}

impl Excess {
    /// With no `cols`, nothing is in excess.
    pub fn new(cols: Option<usize>) -> Self {
        Self { cols: cols.unwrap_or(usize::MAX), is_even: true, filled: None, held: Vec::new() }
    }

    #[inline]
    pub fn applies_to(&self, columns: &Range<usize>) -> bool {
        columns.end > self.cols
    }

    pub fn add(&mut self, columns: Range<usize>, location: Location, placer: &Placer, job: &mut Job) {
        let end = columns.end;
        let is_drawn = !self.is_even || self.held.len() < HELD_PICTURES;
        let held = Held {
            location,
            end,
            picture: is_drawn.then(|| placer.picture(columns, |column| column >= self.cols)),
        };
        if !self.is_even {
            job.report(self.fault(held));
        } else if self.held.len() as u64 <= job.limits.get(Limit::Messages) {
            // More than these could not be reported anyway.
            self.held.push(held);
        }
    }

    #[inline]
    pub fn end_row(&mut self, placer: &mut Placer, job: &mut Job) {
        if self.is_even {
            self.compare_row(placer, job);
        }
    }

    fn compare_row(&mut self, placer: &mut Placer, job: &mut Job) {
        let filled = placer.filled().filter(|filled| *filled > self.cols);
        self.is_even = filled.is_some_and(|filled| *self.filled.get_or_insert(filled) == filled);
        if !self.is_even {
            std::mem::take(&mut self.held).into_iter().for_each(|held| job.report(self.fault(held)));
        }
    }

    pub fn end_group(&self, location: &Location, job: &mut Job) {
        if let Some(filled) = self.filled.filter(|_| self.is_even) {
            let message = format!("cols is {}, but every row has {filled} columns", self.cols);
            let fault =
                Diagnostic::warning("column-count", message).with_help(format!("write cols={filled}"));
            job.report(fault.at(location.clone()));
        }
    }

    fn fault(&self, held: Held) -> Diagnostic {
        let message = format!(
            "this entry ends in column {}, but cols is {}; the group is widened",
            held.end, self.cols
        );
        let fault = Diagnostic::error("too-many-cells", message).at(held.location);
        match held.picture {
            Some(picture) => fault.with_picture(picture),
            None => fault,
        }
    }
}
