//! Wraps and aligns lines of text on the canvas.

use std::fmt::Write;

use super::canvas::{Canvas, Label};
use crate::layout::flow::{Flow, Line};
use crate::layout::wrap::{SPLIT_MARK, Wrapped, wrap};
use crate::layout::{Style, Terminal};
use crate::write::Settings;
use crate::{Align, Cell, Role};

/// The room that lines are set in.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub left: usize,
    pub room: usize,
    pub align: Align,
    /// The cell whose character the lines align on, and where that stands.
    pub aligned: Option<(&'a Cell, usize)>,
}

pub(super) struct Typesetter {
    has_color: bool,
    is_ascii: bool,
    parts: Vec<Wrapped>,
}

impl Typesetter {
    pub fn new(settings: &Settings) -> Self {
        Self { has_color: settings.color, is_ascii: settings.ascii, parts: Vec::new() }
    }

    /// Sets `line` from line `y` of the canvas on, and gives the next free line.
    pub fn line(
        &mut self,
        canvas: &mut Canvas,
        flow: &Flow,
        line: &Line,
        frame: &Frame,
        mut y: usize,
    ) -> usize {
        let (left, room) = (frame.left + line.block.indent, frame.room.saturating_sub(line.block.indent));
        if let Some(label) = &line.label {
            let (start, width) = (canvas.text.len(), Terminal::cells(&label.text));
            canvas.text.push_str(if self.is_ascii && !label.text.is_ascii() { "* " } else { &label.text });
            canvas.labels.push(Label {
                x: left.saturating_sub(width),
                y,
                width,
                text: start..canvas.text.len(),
            });
        }
        self.parts.clear();
        wrap(flow, line, room as f64, &Terminal, &mut self.parts);
        for part in &self.parts {
            let cells = |range| flow.width(range, &Terminal) as usize;
            let (start, width) = (canvas.text.len(), cells(part.range.clone()) + usize::from(part.is_split));
            flow.pieces(part.range.clone())
                .for_each(|(text, style)| self.show(text, style, &mut canvas.text));
            if part.is_split {
                canvas.text.push_str(if self.is_ascii { "\\" } else { SPLIT_MARK });
            }
            let spare = room.saturating_sub(width);
            let offset = match (line.block.align.unwrap_or(frame.align), frame.aligned) {
                _ if line.block.indent > 0 => 0,
                (Align::Center, _) => spare / 2,
                (Align::Right, _) => spare,
                (Align::Char, Some((cell, position))) => {
                    let before = cells(part.range.start..flow.align_point(&part.range, cell));
                    position.saturating_sub(left + before).min(spare)
                }
                _ => 0,
            };
            canvas.labels.push(Label { x: left + offset, y, width, text: start..canvas.text.len() });
            y += 1;
        }
        y
    }

    fn show(&self, text: &str, style: Style, out: &mut String) {
        let codes = [(Role::Strong, 1), (Role::Emphasis, 3), (Role::Underline, 4)];
        let start = out.len();
        for (_, code) in codes.iter().filter(|(role, _)| self.has_color && style.has(*role)) {
            let _ = write!(out, "\x1b[{code}m");
        }
        let is_styled = out.len() > start;
        if text.is_ascii() {
            out.push_str(text);
        } else {
            // Terminals disagree on the width of the first two, and the others would turn the rules around.
            let is_hidden = |c: &char| matches!(c, '\u{ad}' | '\u{200b}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            out.extend(text.chars().filter(|c| !is_hidden(c)));
        }
        if is_styled {
            out.push_str("\x1b[0m");
        }
    }
}
