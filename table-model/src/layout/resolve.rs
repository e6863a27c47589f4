//! The second pass: widths from needs and room.

use super::needs::{GroupNeeds, Needs, fills_cell};
use super::widths::{self, TOLERANCE, Track};
use super::{Engine, GroupLayout, Layout};
use crate::{Align, Direction, Length, Model, Table};

impl Engine<'_> {
    pub(super) fn is_automatic(&self, table: &Table) -> bool {
        self.fitted || (table.model() == Model::Html && !table.has_fixed_layout())
    }

    /// A length in the medium's unit. A percentage has none.
    pub(super) fn absolute(&self, length: Length) -> Option<f64> {
        absolute(length, self.measure.point(), self.measure.em()).map(|length| length.min(self.longest))
    }

    pub(super) fn resolve(&self, needs: &Needs, available: f64) -> Layout {
        let table = needs.table;
        let target = match table.width().filter(|_| !self.fitted) {
            Some(Length::Percent(percent)) => Some(available * percent.clamp(0.0, 100.0) / 100.0),
            Some(length) => self.absolute(length),
            None => fills_cell(table).then_some(available),
        };
        let total = |group: &GroupNeeds, widths: &[f64]| group.gaps.iter().chain(widths).sum::<f64>();
        let first = |group| self.solve(table, group, target.unwrap_or(available), target.is_some());
        let solved: Vec<_> = needs.groups.iter().map(|group| (group, first(group))).collect();
        let width = solved.iter().map(|(group, widths)| total(group, widths)).fold(0.0, f64::max);
        let groups = solved.into_iter().map(|(group, mut widths)| {
            if total(group, &widths) + TOLERANCE < width {
                widths = self.solve(table, group, width, true);
            }
            if self.measure.is_whole() {
                widths::round(&mut widths);
            }
            self.place(needs, group, widths)
        });
        let groups: Vec<GroupLayout> = groups.collect();
        let width = groups.iter().map(|group| group.total).fold(0.0, f64::max);
        let spare = (available - width).max(0.0);
        let is_mirrored = table.direction() == Some(Direction::RightToLeft);
        let left = match table.align() {
            Some(Align::Center) if self.measure.is_whole() => (spare / 2.0).floor(),
            Some(Align::Center) => spare / 2.0,
            Some(Align::Right) => spare,
            None if is_mirrored => spare,
            _ => 0.0,
        };
        Layout { left, width, groups }
    }

    /// The column widths of a group that is to be `width` wide, or with no `fill` at most that.
    fn solve(&self, table: &Table, needs: &GroupNeeds, width: f64, fill: bool) -> Vec<f64> {
        let room = width - needs.gaps.iter().sum::<f64>();
        if self.is_automatic(table) {
            return widths::automatic(&self.settle(table, needs, &needs.spread, room), room, fill);
        }
        // Spanning cells disturb the declared ratios only if they do not fit in them.
        let mut tracks = self.settle(table, needs, &needs.own, room);
        let mut widths = widths::by_shares(&tracks, room);
        if !needs.spans.iter().all(|span| span.fits(&widths)) {
            tracks = self.settle(table, needs, &needs.spread, room);
            widths = widths::by_shares(&tracks, room);
        }
        if fill {
            widths::stretch(&tracks, &mut widths, room);
        }
        widths
    }

    /// Turns percentages into widths. They, and the widths of a Word table, which are those of its page,
    /// give way where `room` is short.
    fn settle(&self, table: &Table, needs: &GroupNeeds, tracks: &[Track], room: f64) -> Vec<Track> {
        let mut tracks = tracks.to_vec();
        let mut yielding = Vec::new();
        for (track, column) in tracks.iter_mut().zip(needs.group.columns()).filter(|_| !self.fitted) {
            match column.width().fixed() {
                Some(Length::Percent(percent)) => {
                    track.fixed = Some(room.max(0.0) * percent.clamp(0.0, 100.0) / 100.0);
                    yielding.push(true);
                }
                fixed => yielding.push(fixed.is_some() && table.model() == Model::Word),
            }
        }
        if tracks.iter().map(Track::floor).sum::<f64>() > room + TOLERANCE && yielding.contains(&true) {
            let trial = |(track, yields): (&Track, &bool)| match yields {
                true => Track { content: track.content, fixed: None, share: track.fixed },
                false => Track { content: track.content, fixed: Some(track.floor()), share: None },
            };
            let widths =
                widths::by_shares(&tracks.iter().zip(&yielding).map(trial).collect::<Vec<_>>(), room);
            for ((track, width), _) in
                tracks.iter_mut().zip(widths).zip(yielding).filter(|(_, yields)| *yields)
            {
                track.fixed = Some(width);
            }
        }
        tracks
    }

    fn place(&self, table: &Needs, needs: &GroupNeeds, widths: Vec<f64>) -> GroupLayout {
        let mut edge = 0.0;
        let start = |(width, gap): (&f64, &f64)| {
            edge += gap + width;
            edge - width
        };
        let starts = widths.iter().zip(&needs.gaps).map(start).collect();
        let mut layout = GroupLayout {
            total: widths.iter().chain(&needs.gaps).sum(),
            widths,
            starts,
            gaps: needs.gaps.clone(),
            padding: table.padding,
            is_mirrored: table.table.direction() == Some(Direction::RightToLeft),
            is_automatic: table.table.model() == Model::Html && !table.table.has_fixed_layout(),
            point: self.measure.point(),
            em: self.measure.em(),
            aligned: needs.aligned.clone(),
            nested: Default::default(),
        };
        for (cell, tables) in &needs.nested {
            let inner = |inner: &Needs| {
                let padding = if fills_cell(inner.table) { 0.0 } else { table.padding };
                let mut inner = self.resolve(inner, layout.width(cell) - 2.0 * padding);
                inner.left += padding;
                inner
            };
            let layouts = tables.iter().map(inner).collect();
            layout.nested.insert((cell.row(), cell.column()), layouts);
        }
        layout
    }
}

pub(super) fn absolute(length: Length, point: f64, em: f64) -> Option<f64> {
    match length {
        Length::Points(points) => Some(points * point),
        Length::Pixels(pixels) => Some(pixels * 0.75 * point),
        Length::Em(ems) => Some(ems * em),
        Length::Percent(_) => None,
    }
    .map(|length| length.max(0.0))
}
