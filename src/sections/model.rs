//! The model: its file, and the labelling of a page.

use std::path::Path;
use std::sync::LazyLock;

use super::document::Mark;
use super::features::{Evidence, Vertex, page_features, vertex_parents};
use super::hierarchy::{Hierarchy, candidates};
use super::layout::{Line, PageLayout};
use super::scheme::{HEADING_KIND, MAX_LABELS, NOBODY, OTHER_KIND, Scheme};
use super::values::{TAGS, for_each_token, values_of};
use super::words::{TokenFeatures, words};
use crate::Result;
use crate::learn::{
    Bags, ChainCrf, Feature, Graph, Items, ModelReader, ModelWriter, TreeCrf, TreeShape,
    Vocabulary, read_model_file,
};
use crate::parallel::ParallelMap;

const TASK: &str = "sections";
const VERSION: u32 = 1;
/// A page with no more vertices is not worth starting threads for.
const FEW_VERTICES: usize = 300;

/// Which vertices have edges between them. All but the tree are there to be compared with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edges {
    None,
    Chain,
    Tree,
}

/// What a model may look at. A model file always holds [`Method::FULL`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Method {
    pub edges: Edges,
    /// Whether a vertex has the words of its parent, children and siblings as features.
    pub sees_relatives: bool,
    /// Whether every candidate hierarchy is scored, and not just the plainest taken.
    pub weighs_candidates: bool,
}

impl Method {
    pub const FULL: Method =
        Method { edges: Edges::Tree, sees_relatives: true, weighs_candidates: true };

    pub(crate) fn graph(self, parents: &[Option<usize>]) -> Graph {
        match self.edges {
            Edges::None => Graph::without_edges(),
            Edges::Chain => Graph::chain(parents.len()),
            Edges::Tree => Graph::of_hierarchy(parents),
        }
    }
}

/// A chain CRF with the names of its features.
#[derive(Debug, Clone)]
pub(crate) struct Tagger {
    pub vocabulary: Vocabulary,
    pub chain: ChainCrf,
}

pub(crate) fn ids(vocabulary: &Vocabulary, features: &[Feature]) -> impl Iterator<Item = u32> {
    features.iter().filter_map(|&feature| vocabulary.id(feature))
}

impl Tagger {
    /// The vertices of a line, if this is the tagger of values.
    pub fn vertices(
        &self,
        page: &PageLayout,
        words: &[TokenFeatures],
        at: usize,
    ) -> impl Iterator<Item = Vertex> + use<> {
        let (line, mut items) = (&page.lines[at], Items::default());
        for_each_token(page, words, line, |features| {
            items.push(ids(&self.vocabulary, features), [])
        });
        let values = values_of(page, line, &self.chain.best_labels(&items, &[]));
        values.into_iter().map(move |tokens| Vertex { line: at, tokens })
    }

    fn read(file: &mut ModelReader, labels: usize) -> Result<Tagger> {
        let tagger = Tagger { vocabulary: Vocabulary::read(file)?, chain: ChainCrf::read(file)? };
        file.ensure(tagger.chain.labels() == labels, "a chain in it has the wrong labels")?;
        Ok(tagger)
    }
}

/// Labels headed pages.
#[derive(Debug, Clone)]
pub struct SectionModel {
    pub(crate) method: Method,
    pub(crate) scheme: Scheme,
    /// Tells a page's family of labels, as a chain of one item.
    pub(crate) families: Tagger,
    pub(crate) values: Tagger,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) tree: TreeCrf,
}

/// The state that the model chose for a vertex.
#[derive(Debug, Clone)]
pub(super) struct Prediction<'a> {
    pub vertex: Vertex,
    pub parent: Option<usize>,
    pub owner: Option<&'a str>,
    /// The field of its value, unless it has none or is a heading.
    pub field: Option<&'a str>,
    pub is_heading: bool,
    /// Its label, if the data had one for its state. It stays as the model gave it.
    pub label: Option<&'a str>,
}

/// A page with a prediction for each of its vertices.
pub struct Labelled<'a> {
    pub(crate) page: PageLayout<'a>,
    pub(super) predictions: Vec<Prediction<'a>>,
    /// Whether it was labelled as a contact page, and not in the labels of the model's data.
    pub(crate) is_contact_page: bool,
}

impl Labelled<'_> {
    /// The labelled values, in the order of the text.
    pub fn spans(&self) -> Vec<Mark> {
        let span = |prediction: &Prediction| {
            let tokens = &self.page.tokens[prediction.vertex.tokens.clone()];
            Some(Mark {
                start: tokens.first()?.start,
                end: tokens.last()?.end,
                label: prediction.label?.into(),
            })
        };
        self.predictions.iter().filter_map(span).collect()
    }

    pub(super) fn line_of(&self, prediction: &Prediction) -> &Line {
        &self.page.lines[prediction.vertex.line]
    }
}

impl SectionModel {
    /// The built-in model, which is read when it is first needed.
    pub fn shipped() -> &'static SectionModel {
        static SHIPPED: LazyLock<SectionModel> = LazyLock::new(|| {
            SectionModel::from_bytes(include_bytes!("../../assets/sections.model"))
                .expect("the built-in model is sound")
        });
        &SHIPPED
    }

    pub fn from_file(path: &Path) -> Result<SectionModel> {
        read_model_file(path, SectionModel::from_bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<SectionModel> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let families: Vec<Vec<String>> = serde_json::from_str(file.string()?).unwrap_or_default();
        let is_sound = (1..=2).contains(&families.len())
            && families.iter().all(|labels| labels.len() <= MAX_LABELS);
        file.ensure(is_sound, "its labels cannot be read")?;
        let scheme = Scheme::new(families);
        let families = Tagger::read(&mut file, scheme.families.len())?;
        let values = Tagger::read(&mut file, TAGS)?;
        let vocabulary = Vocabulary::read(&mut file)?;
        let tree = TreeCrf::read(&mut file, shape_of(&scheme, &vocabulary))?;
        Ok(SectionModel { method: Method::FULL, scheme, families, values, vocabulary, tree })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = ModelWriter::new(TASK, VERSION);
        file.string(&serde_json::json!(self.scheme.families).to_string());
        for tagger in [&self.families, &self.values] {
            tagger.vocabulary.write(&mut file);
            tagger.chain.write(&mut file);
        }
        self.vocabulary.write(&mut file);
        self.tree.write(&mut file);
        file.finish()
    }

    /// Labels a page under each hierarchy that it may have, and keeps the likeliest labelling.
    pub fn label<'a>(&'a self, text: &'a str) -> Result<Labelled<'a>> {
        let page = PageLayout::new(text)?;
        let mut hierarchies = candidates(&page.lines)?;
        hierarchies.truncate(if self.method.weighs_candidates { usize::MAX } else { 1 });
        let (words, lines) = (words(&page), 0..page.lines.len());
        let mut whole = Items::default();
        whole
            .push(ids(&self.families.vocabulary, &page_features(&page, &words, lines.clone())), []);
        let family = self.families.chain.best_labels(&whole, &[])[0];
        let (labels, states) = (&self.scheme.families[family], &self.scheme.palettes[family]);

        let vertices: Vec<Vertex> =
            lines.flat_map(|at| self.values.vertices(&page, &words, at)).collect();
        let evidence = Evidence::new(&page, &words, &vertices);
        let label = |hierarchy: &Hierarchy| {
            let mut bags = Bags::default();
            let relatives = self.method.sees_relatives.then_some(&hierarchy[..]);
            evidence
                .for_each_vertex(relatives, |features| bags.push(ids(&self.vocabulary, features)));
            let parents = vertex_parents(&vertices, hierarchy);
            (self.tree.label(&self.method.graph(&parents), &bags, states), parents)
        };
        let labellings: Vec<_> = match vertices.len() {
            0..=FEW_VERTICES => hierarchies.iter().rev().map(label).collect(),
            _ => hierarchies.iter().rev().par_map(label).collect(),
        };
        let (labelling, parents) = labellings
            .into_iter()
            .max_by(|a, b| a.0.log_likelihood.total_cmp(&b.0.log_likelihood))
            .expect("every page has a hierarchy");

        let prediction = |(at, vertex): (usize, Vertex)| {
            let place = labelling.states[at].0;
            let state = states[place];
            let has_value =
                ![OTHER_KIND, HEADING_KIND].contains(&state.kind) && !vertex.tokens.is_empty();
            Prediction {
                parent: parents[at],
                owner: (state.group != NOBODY).then(|| self.scheme.owners[state.group].as_str()),
                field: has_value.then(|| self.scheme.fields[state.kind].as_str()),
                is_heading: state.kind == HEADING_KIND,
                label: labels.get(place).map(String::as_str),
                vertex,
            }
        };
        let predictions = vertices.into_iter().enumerate().map(prediction).collect();
        let mut labelled = Labelled { page, predictions, is_contact_page: family > 0 };
        if labelled.is_contact_page {
            labelled.reconcile();
        }
        Ok(labelled)
    }
}

pub(crate) fn shape_of(scheme: &Scheme, vocabulary: &Vocabulary) -> TreeShape {
    TreeShape {
        features: vocabulary.len(),
        groups: scheme.owners.len(),
        kinds: scheme.fields.len(),
    }
}
