//! The features of a line by itself, among its neighbours, in its paragraph and near rows.

use super::bag::{Features, bucket, compare};
use super::layout::TextLayout;
use super::paper::{Form, values_of};
use super::profile::Shape;
use super::wording::{Opening, has_note_mark};
use crate::learn::Feature;

/// A run of lines with nothing between them.
#[derive(Debug, Clone, Copy)]
struct Paragraph {
    first: usize,
    last: usize,
    rows: usize,
    prose: usize,
}

impl TextLayout<'_> {
    fn paragraph_from(&self, first: usize) -> Paragraph {
        let more =
            self.between[first + 1..self.profiles.len()].iter().take_while(|it| it.class() == 0);
        let last = first + more.count();
        let rows = self.is_row[first..=last].iter().filter(|&&is_row| is_row).count();
        let prose =
            self.profiles[first..=last].iter().filter(|it| it.shape == Shape::Prose).count();
        Paragraph { first, last, rows, prose }
    }

    /// Passes on the features of each item in turn.
    pub fn describe(&self, mut take: impl FnMut(&[Feature])) {
        let mut features = Features::default();
        let (mut paragraph, mut last_note) = (None::<Paragraph>, 0);
        for (at, profile) in self.profiles.iter().enumerate() {
            let own =
                paragraph.filter(|it| at <= it.last).unwrap_or_else(|| self.paragraph_from(at));
            paragraph = Some(own);
            last_note = match profile.opening {
                _ if self.is_row[at] => 0,
                Opening::NoteMark | Opening::Digit => 1,
                Opening::Note => 2,
                Opening::Table => 3,
                _ if at == own.first => 0,
                _ if last_note == 2 && has_note_mark(self.texts[at]) => 1,
                _ => last_note,
            };
            features.begin(2 * profile.shape as usize + usize::from(self.is_row[at]));
            self.describe_line(at, &mut features);
            self.describe_neighbours(at, &mut features);
            self.describe_rows(at, &mut features);
            self.describe_paragraph(at, own, last_note, &mut features);
            take(&features.all);
        }
    }

    fn describe_line(&self, at: usize, features: &mut Features) {
        let profile = &self.profiles[at];
        let paper = values_of(self.texts[at], Form::Binary);
        for (id, _) in paper.iter().enumerate().filter(|(_, value)| **value > 0.0) {
            features.plain("paper", &[id]);
        }
        features.shaped("shape", &[]);
        features.both("opening", &[profile.opening as usize]);
        features.both("closing", &[profile.closing]);
        features.both("case", &[profile.case]);
        features.both("indent", &[bucket(profile.indent, &[1, 4, 9, 20])]);
        features.shaped("words", &[bucket(profile.words, &[2, 3, 5, 8, 12])]);
        features.shaped("cells", &[bucket(profile.cells, &[2, 3, 4, 6])]);
        features.plain("figures", &[bucket(profile.figures, &[1, 2, 3, 5])]);
        features.shaped("gap", &[bucket(profile.widest_gap, &[2, 3, 5, 12, 25])]);
        features.shaped(
            "marks",
            &[usize::from(profile.has_leader), profile.bars.min(2), profile.tabs.min(1)],
        );
        features
            .plain("cues", &[profile.cues.min(3), usize::from(profile.cues * 2 >= profile.cells)]);
        for (sense, &count) in profile.senses.iter().enumerate().skip(1).filter(|it| *it.1 > 0) {
            features.both("sense", &[sense, usize::from(count * 3 >= profile.words)]);
        }
        let right = self.window(at).map(|it| it.end).max().unwrap_or(0).max(profile.end);
        let left = self.window(at).map(|it| it.indent).min().unwrap_or(0).min(profile.indent);
        let margins = (profile.indent - left, right - profile.end);
        let is_centred = margins.0 > 3 && margins.0.abs_diff(margins.1) <= 6;
        features.shaped("margins", &[bucket(margins.0, &[1, 6]), bucket(margins.1, &[3, 12])]);
        features.shaped("centred", &[usize::from(is_centred), self.down[at].distance().min(5)]);
    }

    fn describe_neighbours(&self, at: usize, features: &mut Features) {
        let profile = &self.profiles[at];
        let (above, below) = (self.between[at], self.between[at + 1]);
        features.shaped("between", &[above.coarse(), below.coarse()]);
        for (side, between, step) in [(0, above, -1), (1, below, 1)] {
            let (next, beyond) = (self.profile(at, step), self.profile(at, 2 * step));
            let (shape, gap) = (next.shape as usize, between.coarse());
            features.both("passed", &[side, between.class()]);
            features.both("neighbour", &[side, shape, gap]);
            features.plain("neighbours", &[side, shape, beyond.shape as usize]);
            features.both("aligned", &[side, profile.alignment(next), gap]);
            features.shaped("aligned beyond", &[side, profile.alignment(beyond)]);
            features.shaped("crosses", &[side, profile.crossings(next), next.crossings(profile)]);
            features.shaped("indented", &[side, compare(profile.indent, next.indent), gap]);
            features.shaped(
                "alike",
                &[
                    side,
                    usize::from(profile.pattern == next.pattern),
                    compare(profile.cells, next.cells),
                ],
            );
            features.plain("its opening", &[side, next.opening as usize, gap]);
            features.plain("its closing", &[side, next.closing, gap]);
            features.shaped("its cues", &[side, next.cues.min(2)]);
            features.shaped("its case", &[side, usize::from(next.case == profile.case), gap]);
        }
        let shapes = [-1, 1].map(|step| self.profile(at, step).shape as usize);
        features.shaped("flanked", &shapes);
        let aligned = self.window(at).filter(|it| profile.alignment(it) >= 2).count();
        let alike = self.window(at).filter(|it| it.pattern == profile.pattern).count();
        features.shaped("aligned nearby", &[bucket(aligned, &[1, 2, 4, 7])]);
        features.shaped("alike nearby", &[bucket(alike, &[1, 2, 4, 7])]);
    }

    fn describe_rows(&self, at: usize, features: &mut Features) {
        let (profile, up, down) = (&self.profiles[at], &self.up[at], &self.down[at]);
        let near = [up, down].map(|way| usize::from(way.is_near()));
        features.both("near", &near);
        features.plain("opening near", &[profile.opening as usize, near[0], near[1]]);
        for (side, way) in [up, down].into_iter().enumerate() {
            let (distance, place) = (way.distance(), self.place(at, way));
            features.both("distance", &[side, distance]);
            features.both("obstacles", &[side, way.obstacles()]);
            features.both("headers passed", &[side, near[side], way.headers.min(3)]);
            features
                .plain("rules passed", &[side, near[side], way.headers.min(2), way.rules.min(3)]);
            features.shaped("place", &[side, place, distance.min(2)]);
            if let Some(row) = way.row.filter(|_| way.is_near()).map(|row| &self.profiles[row]) {
                features.both("over row", &[side, profile.alignment(row), profile.crossings(row)]);
                let cells = bucket(4 * profile.cells / row.cells.max(row.figures), &[1, 2, 3, 4]);
                features.shaped("cells of row", &[side, cells, way.headers.min(1)]);
                features.shaped(
                    "row",
                    &[side, row.shape as usize, compare(profile.indent, row.indent)],
                );
            }
        }
    }

    fn describe_paragraph(&self, at: usize, own: Paragraph, note: usize, features: &mut Features) {
        let Paragraph { first, last, rows, prose } = own;
        let length = last + 1 - first;
        let size = bucket(length, &[2, 3, 5, 9]);
        let (up, down) = (&self.up[first], &self.down[last]);
        let opening = self.profiles[first].opening as usize;
        features.shaped("paragraph", &[size, usize::from(at == first), usize::from(at == last)]);
        features.both("its lines", &[(3 * rows).div_ceil(length), (3 * prose).div_ceil(length)]);
        if rows > 0 {
            return;
        }
        features.strong("last note", &[note, usize::from(up.row.is_some() && up.lines < 12)]);
        features.strong("paragraph opens", &[opening, up.distance().min(4)]);
        features.strong("paragraph leads", &[opening, down.distance().min(5)]);
        features.plain("paragraph follows", &[self.between[first].class(), up.distance().min(3)]);
        features.plain(
            "paragraph precedes",
            &[self.between[last + 1].class(), usize::from(down.is_near()), size],
        );
        features.plain(
            "paragraph closes",
            &[self.profiles[last].closing, usize::from(down.is_near()), prose.min(2)],
        );
        features.plain(
            "next paragraph",
            &[self.profile(last, 1).shape as usize, down.prose.min(1), down.distance().min(5)],
        );
    }
}
