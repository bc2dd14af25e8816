//! The features that a first labelling gives to the second.
//!
//! Whether a line is a title depends on a header several lines down, and whether a row is in a
//! section on a line far up. Once the lines have rough labels, both can be looked up.

use super::bag::{Features, bucket, compare};
use super::layout::TextLayout;
use super::outline::Outline;
use crate::learn::Feature;
use crate::tables::LineLabel::{self, *};

/// Further than this, a table has no bearing on a line.
const FAR: usize = 12;

/// What lies between a line and the nearest header or row in one direction, and beyond.
#[derive(Debug, Clone, Copy)]
struct TableContext {
    label: LineLabel,
    lines: usize,
    /// The lines passed that are no table's, and those that are titles or notes.
    strangers: usize,
    titles: usize,
    breaks: usize,
    /// What that table has on this side of the line.
    headers: usize,
    sections: usize,
    rows: usize,
}

const NOTHING: TableContext = TableContext {
    label: NonTable,
    lines: FAR,
    strangers: FAR,
    titles: 0,
    breaks: 0,
    headers: 0,
    sections: 0,
    rows: 0,
};

/// The label that the first pass is asked for: it leaves sections to the second.
pub fn rough(label: LineLabel) -> LineLabel {
    if label == SectionDataRow { DataRow } else { label }
}

impl TextLayout<'_> {
    /// `side` is 1 when `order` goes up the page.
    fn reaches(
        &self,
        labels: &[LineLabel],
        order: impl Iterator<Item = usize>,
        side: usize,
    ) -> Vec<TableContext> {
        let mut reach = NOTHING;
        let step = |at: usize| {
            reach.breaks += usize::from(self.between[at + side].blanks > 0);
            let (arrived, label) = (reach, labels[at]);
            if label.is_header() || label.is_data() {
                let (upper, lower) =
                    if side == 0 { (reach.label, label) } else { (label, reach.label) };
                let is_new =
                    upper.is_data() && lower.is_header() || reach.strangers > 4 || reach.titles > 1;
                let table = if is_new { NOTHING } else { reach };
                reach =
                    TableContext { label, lines: 0, strangers: 0, titles: 0, breaks: 0, ..table };
            } else if !label.is_note() {
                reach.lines += 1;
            }
            reach.strangers += usize::from(label == NonTable);
            reach.titles += usize::from(label == Title || label.is_note());
            reach.headers += usize::from(label.is_header());
            reach.sections += usize::from(label == SectionHeader);
            reach.rows += usize::from(label.is_data());
            arrived
        };
        order.map(step).collect()
    }

    /// Passes on the features that each item has, given every item's rough label.
    pub fn describe_sketch(&self, labels: &[LineLabel], mut take: impl FnMut(&[Feature])) {
        let up = self.reaches(labels, 0..labels.len(), 0);
        let down = self.reaches(labels, (0..labels.len()).rev(), 1);
        let (mut features, mut outline) = (Features::default(), Outline::default());
        for (at, (profile, down)) in self.profiles.iter().zip(down.iter().rev()).enumerate() {
            let (label, up, between) = (labels[at], &up[at], self.between[at]);
            let near = |step| at.checked_add_signed(step).and_then(|at| labels.get(at));
            let [above, below] =
                [-1, 1].map(|step| near(step).map_or(BlankLine, |it| *it) as usize);
            features.begin(label as usize);
            features.shaped("sketch", &[]);
            features.both("sketch above", &[above, between.coarse()]);
            features.both("sketch below", &[below, self.between[at + 1].coarse()]);
            for (side, reach) in [up, down].into_iter().enumerate() {
                let way = [side, if reach.lines < FAR { reach.label } else { NonTable } as usize];
                let strangers = bucket(reach.strangers, &[1, 2, 4]);
                features.both("reach", &[way[0], way[1], bucket(reach.lines, &[1, 2, 3, 5, 8])]);
                features.both("reach past", &[way[0], way[1], strangers, reach.breaks.min(3)]);
                features.shaped("reach titles", &[way[0], way[1], strangers, reach.titles.min(2)]);
                features
                    .plain("reach opening", &[way[0], way[1], strangers, profile.opening as usize]);
                features.plain(
                    "reach shape",
                    &[way[0], way[1], strangers, profile.shape as usize, profile.case],
                );
                features.shaped(
                    "table has",
                    &[side, reach.headers.min(3), bucket(reach.rows, &[1, 2, 4])],
                );
            }
            let sections =
                [up.headers.min(1), up.rows.min(1), up.sections.min(1), down.sections.min(2)];
            features.shaped("sections", &sections);
            if matches!(label, Title | SectionHeader | NonTable)
                && down.label.is_data()
                && down.lines == 0
            {
                features.strong("opens rows", &sections);
            }
            match label {
                SectionHeader => outline.add_heading(profile, self.is_centred(at)),
                DataRow => {
                    let (nesting, facts) =
                        outline.add_row(profile, between.blanks + between.spacers > 0);
                    features.strong("standing", &[nesting as usize]);
                    features.strong("standing in detail", &[nesting as usize, facts]);
                    let step = compare(profile.indent, self.profile(at, -1).indent);
                    features.plain("standing step", &[nesting as usize, step, between.coarse()]);
                    features.strong("plain row", &[usize::from(self.is_plain_row(at))]);
                    features.plain("standing after", &[nesting as usize, between.class(), above]);
                    features.plain(
                        "standing in",
                        &[
                            nesting as usize,
                            up.headers.min(1),
                            down.sections.min(1),
                            up.sections.min(2),
                        ],
                    );
                }
                SuperHeader | TableHeader | Title => {
                    outline = Outline::default();
                    let next = self.profile(at, 1);
                    features.shaped(
                        "over",
                        &[
                            below,
                            compare(4 * profile.cells, 4 * next.cells),
                            profile.crossings(next),
                        ],
                    );
                }
                NonTable if up.strangers > 3 => outline = Outline::default(),
                _ => {}
            }
            take(&features.all);
        }
    }
}
