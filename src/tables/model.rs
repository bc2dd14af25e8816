//! The two chain CRFs that label lines, and their file.

use std::path::Path;
use std::sync::LazyLock;

use super::cells::grid_of;
use super::delimited::allowed_labels;
use super::features::{TextLayout, rough};
use super::locate::{Region, drop_stray_notes, regions};
use super::printed::overrule;
use super::{LineLabel, Table};
use crate::Result;
use crate::learn::{
    ChainCrf, LabelSet, ModelReader, ModelWriter, Scores, Vocabulary, read_model_file,
};

const TASK: &str = "tables";
const VERSION: u32 = 1;
/// Weights are stored as multiples of this. Finer ones make a larger package and label no better.
const WEIGHT_STEP: f32 = 0.005;

/// A line labeller: a chain for a first pass, and a second chain that has the first's labels as features.
#[derive(Debug, Clone)]
pub struct TableModel {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) first: ChainCrf,
    pub(crate) second: ChainCrf,
}

impl TableModel {
    /// The model that is built into the library.
    pub fn shipped() -> &'static TableModel {
        static SHIPPED: LazyLock<TableModel> = LazyLock::new(|| {
            TableModel::from_bytes(include_bytes!("../../assets/tables.model"))
                .expect("the shipped model is sound")
        });
        &SHIPPED
    }

    pub fn from_file(path: &Path) -> Result<TableModel> {
        read_model_file(path, TableModel::from_bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<TableModel> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let vocabulary = Vocabulary::read(&mut file)?;
        let (first, second) = (ChainCrf::read(&mut file)?, ChainCrf::read(&mut file)?);
        let is_sound = [&first, &second].iter().all(|chain| chain.labels() == LineLabel::COUNT);
        file.ensure(is_sound, "it has the wrong number of labels")?;
        Ok(TableModel { vocabulary, first, second })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = ModelWriter::new(TASK, VERSION);
        self.vocabulary.write(&mut file);
        self.first.write_in_steps(&mut file, WEIGHT_STEP);
        self.second.write_in_steps(&mut file, WEIGHT_STEP);
        file.finish()
    }

    /// The label of each line.
    pub fn label(&self, lines: &[&str]) -> Vec<LineLabel> {
        let mut labels = self.label_by_chains(lines);
        overrule(lines, &mut labels);
        labels
    }

    fn label_by_chains(&self, lines: &[&str]) -> Vec<LineLabel> {
        let page = TextLayout::new(lines);
        let allowed = constraints(lines, &page);
        let best = |scores: &Scores| -> Vec<LineLabel> {
            scores.best_labels(&allowed).into_iter().map(LineLabel::from_index).collect()
        };
        let [mut first, mut second] =
            [&self.first, &self.second].map(|it| Scores::new(it, allowed.len()));
        let mut at = 0;
        page.describe(|features| {
            for id in features.iter().filter_map(|&feature| self.vocabulary.id(feature)) {
                first.add(at, id, 1.0);
                second.add(at, id, 1.0);
            }
            at += 1;
        });
        let revise = |sketch: &[LineLabel]| {
            let (mut scores, mut at) = (second.clone(), 0);
            page.describe_sketch(sketch, |features| {
                if needs_only_section(&page, sketch, at) {
                    scores.clear(at);
                }
                let ids = features.iter().filter_map(|&feature| self.vocabulary.id(feature));
                ids.for_each(|id| scores.add(at, id, 1.0));
                at += 1;
            });
            best(&scores)
        };
        let sketch = best(&first);
        let mut found = revise(&sketch);
        // The rows below a section header that the first pass missed were labelled without it.
        let is_section = |label: &LineLabel| *label == LineLabel::SectionHeader;
        if !found.iter().map(is_section).eq(sketch.iter().map(is_section)) {
            found = revise(&found.into_iter().map(rough).collect::<Vec<_>>());
        }
        let mut found = found.into_iter();
        let mut labels: Vec<LineLabel> =
            page.evident.iter().filter_map(|evident| evident.or_else(|| found.next())).collect();
        drop_stray_notes(&mut labels);
        labels
    }

    /// The tables among some lines.
    pub fn tables(&self, lines: &[&str]) -> Vec<Table> {
        let mut labels = self.label_by_chains(lines);
        let printed = overrule(lines, &mut labels);
        let table = |region: &Region| {
            let next = printed.partition_point(|table| table.first_line() < region[0].0);
            match printed.get(next).and_then(|table| table.grid_in(region, lines)) {
                Some(grid) => Some(Table { is_printed: true, ..Table::of(grid)? }),
                None => Table::of(grid_of(region, lines)),
            }
        };
        regions(lines, &labels).iter().filter_map(table).collect()
    }
}

/// What each item may be. Some layouts are tables for certain, whatever stands around them.
fn constraints(lines: &[&str], page: &TextLayout) -> Vec<LabelSet> {
    let set = |test: fn(LineLabel) -> bool| {
        LineLabel::all().filter(|&label| test(label)).map(|label| label as usize).collect()
    };
    let open = allowed_labels(lines).into_iter().zip(&page.evident).filter(|it| it.1.is_none());
    let narrowed = |(at, (labels, _)): (usize, (LabelSet, _))| match () {
        _ if page.heads_contacts(at) => set(|label| label == LineLabel::TableHeader),
        _ if labels != LabelSet::ANY => labels,
        _ if page.lists_contacts(at) => set(LineLabel::is_data),
        _ if at > 0 && page.heads_contacts(at - 1) => set(|it| it.is_data() || it.is_header()),
        _ => labels,
    };
    open.enumerate().map(narrowed).collect()
}

/// Whether an item is a plain row. The second chain then decides only its section, which its own
/// features do not help with.
pub(crate) fn needs_only_section(page: &TextLayout, sketch: &[LineLabel], at: usize) -> bool {
    sketch[at] == LineLabel::DataRow && page.is_plain_row(at)
}
