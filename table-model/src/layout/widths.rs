//! The three width algorithms, on bare numbers. Rules and padding are the caller's to subtract.

/// Differences below this come from rounding.
pub(super) const TOLERANCE: f64 = 1e-6;

/// The room that content needs when wrapped as far as it can be, and when not wrapped at all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Extent {
    pub min: f64,
    pub max: f64,
}

impl Extent {
    pub fn new(min: f64, max: f64) -> Self {
        Self { min, max: max.max(min) }
    }

    pub fn plus(self, room: f64) -> Self {
        Self::new(self.min + room, self.max + room)
    }

    pub fn include(&mut self, other: Self) {
        *self = Self::new(self.min.max(other.min), self.max.max(other.max));
    }
}

/// A column: what its content needs, and what its declaration asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Track {
    pub content: Extent,
    pub fixed: Option<f64>,
    pub share: Option<f64>,
}

impl Track {
    fn is_automatic(&self) -> bool {
        self.fixed.is_none() && self.share.is_none()
    }

    /// `0*`: the column stays at its minimum.
    fn is_tight(&self) -> bool {
        self.fixed.is_none() && self.share == Some(0.0)
    }

    /// Its fixed part and its share. A column with no width counts `1*`.
    fn parts(&self) -> (f64, f64) {
        (self.fixed.unwrap_or(0.0), if self.is_automatic() { 1.0 } else { self.share.unwrap_or(0.0) })
    }

    /// Its width when a share is worth `unit`.
    fn at(&self, unit: f64) -> f64 {
        let (fixed, share) = self.parts();
        self.floor().max(fixed + share * unit)
    }

    /// The width below which the column never goes.
    pub fn floor(&self) -> f64 {
        self.content.min.max(self.fixed.unwrap_or(0.0))
    }
}

/// What the cells over several columns need, less the gaps between those columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub first: usize,
    pub count: usize,
    pub content: Extent,
}

impl Span {
    pub fn fits(&self, widths: &[f64]) -> bool {
        widths.iter().skip(self.first).take(self.count).sum::<f64>() + TOLERANCE >= self.content.min
    }
}

/// Gives the columns what spanning cells lack: narrow spans first, half evenly and half by the maxima.
pub(super) fn spread(tracks: &mut [Track], spans: &mut [Span]) {
    spans.sort_by_key(|span| (span.count, span.first));
    for span in spans {
        let Some(tracks) = tracks.get_mut(span.first..span.first + span.count) else { continue };
        // A `0*` column takes a part only if there is no other to take it.
        let all_tight = tracks.iter().all(Track::is_tight);
        let takes = |track: &Track| all_tight || !track.is_tight();
        let count = tracks.iter().filter(|track| takes(track)).count() as f64;
        let maxima: f64 = tracks.iter().filter(|track| takes(track)).map(|track| track.content.max).sum();
        let lacks_min = span.content.min - tracks.iter().map(Track::floor).sum::<f64>();
        let lacks_max = span.content.max - tracks.iter().map(|t| t.content.max.max(t.floor())).sum::<f64>();
        for track in tracks.iter_mut().filter(|track| takes(track)) {
            let Extent { min, max } = track.content;
            let part = if maxima > 0.0 { (1.0 / count + max / maxima) / 2.0 } else { 1.0 / count };
            let min = if lacks_min > 0.0 { track.floor() + lacks_min * part } else { min };
            track.content = Extent::new(min, max + lacks_max.max(0.0) * part);
        }
    }
}

/// The Exchange algorithm, which is also RFC 1942's fixed layout: each column gets its fixed part, and the
/// shares divide the rest of `room`.
///
/// A column that this would leave below its minimum gets the minimum, and the others divide what remains.
pub(super) fn by_shares(tracks: &[Track], room: f64) -> Vec<f64> {
    let (fixed, share) = (|track: &Track| track.parts().0, |track: &Track| track.parts().1);
    // The unit from which on a column has more than its minimum.
    let threshold = |track: &Track| (track.floor() - fixed(track)) / share(track);

    let mut growing: Vec<&Track> = tracks.iter().filter(|track| share(track) > 0.0).collect();
    growing.sort_by(|a, b| threshold(a).total_cmp(&threshold(b)));
    let mut left = room - tracks.iter().map(Track::floor).sum::<f64>();
    let (mut shares, mut unit) = (0.0, 0.0);
    for track in growing {
        if left <= 0.0 || (shares > 0.0 && unit <= threshold(track)) {
            break;
        }
        left += track.floor() - fixed(track);
        shares += share(track);
        unit = left / shares;
    }
    tracks.iter().map(|track| track.at(unit)).collect()
}

/// The least room in which [`by_shares`] wraps nothing that has a share.
pub(super) fn unwrapped_by_shares(tracks: &[Track]) -> f64 {
    let growing = tracks.iter().filter(|track| track.parts().1 > 0.0);
    let unit =
        growing.map(|track| (track.content.max - track.parts().0) / track.parts().1).fold(0.0, f64::max);
    tracks.iter().map(|track| track.at(unit)).sum()
}

/// RFC 1942's automatic layout in `room`. With `fill` the table takes all of it, needed or not.
pub(super) fn automatic(tracks: &[Track], room: f64, fill: bool) -> Vec<f64> {
    let extents: Vec<Extent> = tracks.iter().map(automatic_extent).collect();
    let min: f64 = extents.iter().map(|extent| extent.min).sum();
    let max: f64 = extents.iter().map(|extent| extent.max).sum();
    let part = if max > min { ((room - min) / (max - min)).clamp(0.0, 1.0) } else { 0.0 };
    let mut widths: Vec<f64> = extents.iter().map(|e| e.min + (e.max - e.min) * part).collect();
    keep_ratios(tracks, &mut widths, (room - max).max(0.0));
    if fill {
        stretch(tracks, &mut widths, room);
    }
    widths
}

/// The least and the most that automatic layout gives a column for its own sake.
pub(super) fn automatic_extent(track: &Track) -> Extent {
    let rigid = track.is_tight() || (track.fixed.is_some() && track.share.is_none());
    Extent::new(track.floor(), if rigid { 0.0 } else { track.content.max })
}

/// Divides what the columns with shares have between them by those shares, using up to `spare` more.
fn keep_ratios(tracks: &[Track], widths: &mut [f64], spare: f64) {
    let mut pooled: Vec<(&Track, &mut f64)> =
        tracks.iter().zip(widths).filter(|(track, _)| track.share.is_some_and(|share| share > 0.0)).collect();
    let members: Vec<Track> = pooled.iter().map(|(track, _)| **track).collect();
    let has: f64 = pooled.iter().map(|(_, width)| **width).sum();
    let wants = unwrapped_by_shares(&members);
    for ((_, width), new) in pooled.iter_mut().zip(by_shares(&members, wants.min(has + spare).max(has))) {
        **width = new;
    }
}

/// Widens the columns, in proportion, until they fill `room`. Columns of a stated width grow only if
/// no others can, and `0*` columns never.
pub(super) fn stretch(tracks: &[Track], widths: &mut [f64], room: f64) {
    let excess = room - widths.iter().sum::<f64>();
    if excess <= TOLERANCE {
        return;
    }
    let flexible = |track: &Track| track.is_automatic() || track.share.is_some_and(|share| share > 0.0);
    let any_flexible = tracks.iter().any(flexible);
    let grows = |track: &Track| if any_flexible { flexible(track) } else { !track.is_tight() };
    let growing: Vec<&mut f64> =
        tracks.iter().zip(widths).filter(|(track, _)| grows(track)).map(|(_, width)| width).collect();
    let (count, total) = (growing.len() as f64, growing.iter().map(|width| **width).sum::<f64>());
    for width in growing {
        *width += if total > 0.0 { excess * *width / total } else { excess / count };
    }
}

/// Rounds to whole numbers with the same sum. It rounds the edges between the columns, so a run of
/// columns that held a whole number of units still does.
pub(super) fn round(widths: &mut [f64]) {
    let (mut edge, mut rounded) = (0.0, 0.0);
    for width in widths {
        edge += *width;
        // The odd bias keeps edges that fall on a half, give or take an error, on one side.
        let next = (edge + 0.500_137).floor();
        *width = next - rounded;
        rounded = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn content(min: f64, max: f64) -> Track {
        Track { content: Extent::new(min, max), ..Track::default() }
    }

    fn share(share: f64, track: Track) -> Track {
        Track { share: Some(share), ..track }
    }

    fn fixed(fixed: f64, track: Track) -> Track {
        Track { fixed: Some(fixed), ..track }
    }

    const EMPTY: Track = Track { content: Extent { min: 0.0, max: 0.0 }, fixed: None, share: None };

    #[test]
    fn shares_divide_what_the_fixed_parts_leave() {
        let tracks = [fixed(72.0, EMPTY), share(1.0, EMPTY), share(3.0, EMPTY)];
        assert_eq!(by_shares(&tracks, 472.0), [72.0, 100.0, 300.0]);
        let mixed = [fixed(10.0, share(2.0, EMPTY)), EMPTY];
        assert_eq!(by_shares(&mixed, 100.0), [70.0, 30.0]);
        assert_eq!(by_shares(&[fixed(10.0, EMPTY), fixed(20.0, EMPTY)], 100.0), [10.0, 20.0]);
    }

    #[test]
    fn a_long_word_takes_room_from_the_other_shares_and_then_overflows() {
        let tracks = [share(1.0, content(40.0, 40.0)), share(1.0, content(5.0, 9.0)), share(2.0, EMPTY)];
        assert_eq!(by_shares(&tracks, 100.0), [40.0, 20.0, 40.0]);
        assert_eq!(by_shares(&tracks, 30.0), [40.0, 5.0, 0.0]);
    }

    #[test]
    fn automatic_layout_goes_from_the_minima_to_the_maxima() {
        let tracks = [content(4.0, 10.0), content(6.0, 30.0)];
        assert_eq!(automatic(&tracks, 25.0, false), [7.0, 18.0]);
        assert_eq!(automatic(&tracks, 8.0, false), [4.0, 6.0]);
        assert_eq!(automatic(&tracks, 80.0, false), [10.0, 30.0]);
        assert_eq!(automatic(&tracks, 80.0, true), [20.0, 60.0]);
    }

    #[test]
    fn shares_in_automatic_layout_widen_towards_their_ratio() {
        let tracks = [share(1.0, content(4.0, 10.0)), share(3.0, content(2.0, 2.0))];
        assert_eq!(automatic(&tracks, 80.0, false), [10.0, 30.0]);
        assert_eq!(automatic(&tracks, 20.0, false), [5.0, 15.0]);
        assert_eq!(automatic(&tracks, 10.0, false), [4.0, 6.0]);
    }

    #[test]
    fn a_share_of_zero_stays_at_the_minimum() {
        let tracks = [share(0.0, content(4.0, 10.0)), content(6.0, 30.0)];
        assert_eq!(automatic(&tracks, 80.0, true), [4.0, 76.0]);
        assert_eq!(by_shares(&tracks, 80.0), [4.0, 76.0]);
    }

    #[test]
    fn a_span_shares_its_shortfall_half_evenly_and_half_by_the_maxima() {
        let mut tracks = [content(2.0, 10.0), content(2.0, 30.0)];
        spread(&mut tracks, &mut [Span { first: 0, count: 2, content: Extent::new(12.0, 56.0) }]);
        assert_eq!(tracks, [content(5.0, 16.0), content(7.0, 40.0)]);
    }

    #[test]
    fn rounding_keeps_the_sum_and_every_whole_width() {
        let mut widths = [3.5, 4.0, 3.3, 5.0, 4.2];
        round(&mut widths);
        assert_eq!(widths, [4.0, 4.0, 3.0, 5.0, 4.0]);
    }
}
