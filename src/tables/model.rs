//! The two chain CRFs that label lines, and their file.

use std::path::Path;
use std::sync::LazyLock;

use super::cells::grid_of;
use super::delimited::allowed_labels;
use super::features::{TextLayout, rough};
use super::locate::{drop_stray_notes, regions};
use super::{LineLabel, Table};
use crate::Result;
use crate::learn::{
    Bags, ChainCrf, Feature, Items, LabelSet, ModelReader, ModelWriter, Vocabulary, read_model_file,
};

const TASK: &str = "tables";
const VERSION: u32 = 1;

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
        self.first.write(&mut file);
        self.second.write(&mut file);
        file.finish()
    }

    /// The label of each line.
    pub fn label(&self, lines: &[&str]) -> Vec<LineLabel> {
        let page = TextLayout::new(lines);
        let allowed = constraints(lines, &page);
        let own = ids_of(&page, &self.vocabulary);
        let revise = |sketch: &[LineLabel]| {
            let items = second_items(&page, &own, sketch, |feature| self.vocabulary.id(feature));
            best_labels(&self.second, &items, &allowed)
        };
        let sketch = best_labels(&self.first, &first_items(&own), &allowed);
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
        let regions = regions(lines, &self.label(lines));
        regions.iter().filter_map(|region| Table::of(grid_of(region, lines))).collect()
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

pub(crate) fn best_labels(chain: &ChainCrf, items: &Items, allowed: &[LabelSet]) -> Vec<LineLabel> {
    chain.best_labels(items, allowed).into_iter().map(LineLabel::from_index).collect()
}

/// The features that both chains see.
pub(crate) fn ids_of(page: &TextLayout, vocabulary: &Vocabulary) -> Bags {
    let mut ids = Bags::default();
    page.describe(|features| ids.push(features.iter().filter_map(|&it| vocabulary.id(it))));
    ids
}

pub(crate) fn first_items(own: &Bags) -> Items {
    let mut items = Items::default();
    own.iter().for_each(|ids| items.push(ids.iter().copied(), []));
    items
}

pub(crate) fn second_items(
    page: &TextLayout,
    own: &Bags,
    sketch: &[LineLabel],
    mut id: impl FnMut(Feature) -> Option<u32>,
) -> Items {
    let mut items = Items::default();
    page.describe_sketch(sketch, |features| {
        let added = features.iter().filter_map(|&feature| id(feature));
        // A plain row needs only its section decided, which its own features do not help with.
        let at = items.len();
        let is_row = sketch[at] == LineLabel::DataRow && page.is_plain_row(at);
        items.push(if is_row { &[] } else { own.get(at) }.iter().copied().chain(added), []);
    });
    items
}
