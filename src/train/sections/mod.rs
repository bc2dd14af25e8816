//! Makes a [`SectionModel`] from labelled pages: first the tagger of values, then the tree.
//!
//! The pages are labelled in full, or invented, or real pages that `real` labels in part.

mod real;

use std::collections::BTreeSet;
use std::ops::Range;

use real::{Excerpt, Limits};

use crate::eval::pages::GoldPage;
use crate::learn::{
    Bags, ChainExample, ChainTraining, Feature, FeatureCounts, LabelSet, Lbfgs, MIN_RECORDS, Pairs,
    Progress, State, TreeExample, TreeTraining, Vocabulary,
};
use crate::parallel::ParallelMap;
use crate::sections::features::{Evidence, Vertex, page_features, vertex_parents};
use crate::sections::hierarchy::{Hierarchy, ancestors, candidates};
use crate::sections::layout::PageLayout;
use crate::sections::model::{Tagger, ids, shape_of};
use crate::sections::scheme::{HEADING_KIND, MAX_LABELS, NOBODY, OTHER_KIND, Scheme};
use crate::sections::values::{FIRST, OUTSIDE, TAGS, for_each_token, tags_of};
use crate::sections::words::{TokenFeatures, words};
use crate::sections::{Document, Method, SectionModel};
use crate::synth::sections::{invent_page, invent_record};
use crate::{Error, Result};

const OPTIMISER: Lbfgs = Lbfgs { variance: 2.0, most_iterations: 90, tolerance: 2e-3 };
const TREE_OPTIMISER: Lbfgs = Lbfgs { variance: 1.0, most_iterations: 150, ..OPTIMISER };

/// How to train.
#[derive(Debug, Clone, Copy)]
pub struct SectionTraining<'a> {
    /// How many invented contact pages to learn from as well, as a second family of labels.
    pub pages: usize,
    /// Real pages with their contacts. They join the invented ones, and are ignored without any.
    pub real_pages: &'a [GoldPage],
    /// How many invented WHOIS records to add to the given pages.
    pub records: usize,
    pub seed: u64,
    pub method: Method,
}

/// The features of each item of a sequence, and the labels that it may have.
type Sequence = Vec<(Vec<Feature>, LabelSet)>;

/// A page with its gold labels.
struct TrainingPage<'a> {
    page: PageLayout<'a>,
    words: Vec<TokenFeatures>,
    hierarchies: Vec<Hierarchy>,
    family: usize,
    /// For each line, its values and the places of their labels.
    values: Vec<Vec<(Range<usize>, usize)>>,
    /// If only some of its values are labelled, what is known of the rest of each line.
    limits: Option<Vec<Limits>>,
}

impl SectionTraining<'_> {
    pub fn run(&self, documents: &[Document], progress: &dyn Progress) -> Result<SectionModel> {
        let mut rng = fastrand::Rng::with_seed(self.seed);
        // Invented records must not make up for data that is missing.
        labels_of(documents)?;
        let records = (0..self.records).map(|_| invent_record(&mut rng));
        let documents: &[Document] = &documents.iter().cloned().chain(records).collect::<Vec<_>>();
        let invented: Vec<Document> = (0..self.pages).map(|_| invent_page(&mut rng)).collect();
        let families = &[documents, &invented][..1 + usize::from(self.pages > 0)];
        let scheme =
            Scheme::new(families.iter().map(|family| labels_of(family)).collect::<Result<_>>()?);
        let mut instances = Vec::new();
        for (family, documents) in families.iter().enumerate() {
            for (at, document) in documents.iter().enumerate() {
                let instance = TrainingPage::new(document, family, &scheme.families[family]);
                instances.push(instance.map_err(|error| error.at(format!("page {}", at + 1)))?);
            }
        }
        let real_pages = if self.pages > 0 { self.real_pages } else { &[] };
        let read = |page: &GoldPage| Excerpt::of(page).map_err(|it| it.at(page.file.display()));
        let mut excerpts: Vec<Excerpt> = real_pages.iter().par_map(read).collect::<Result<_>>()?;
        excerpts.retain(|excerpt| !excerpt.text.is_empty());
        // A page that is past the limits teaches nothing.
        instances.extend(excerpts.iter().flat_map(|it| it.labelled(1, &scheme.families[1])));

        progress.begin("values", OPTIMISER.most_iterations);
        let values = train_tagger(TAGS, &instances, TrainingPage::lines_with_values, progress);
        let families =
            train_tagger(families.len(), &instances, TrainingPage::whole_and_excerpt, &());

        progress.begin("tree", TREE_OPTIMISER.most_iterations);
        let solve = |instance: &TrainingPage| instance.tree(&values, &scheme, self.method);
        let trees: Vec<(Sequence, Hierarchy)> = instances.iter().par_map(solve).collect();
        let vocabulary = common_features(trees.iter().map(|tree| std::slice::from_ref(&tree.0)));
        let example = |((vertices, parents), instance): ((Sequence, Hierarchy), &TrainingPage)| {
            let mut bags = Bags::default();
            vertices.iter().for_each(|vertex| bags.push(ids(&vocabulary, &vertex.0)));
            let truth = vertices.iter().map(|vertex| vertex.1).collect();
            TreeExample {
                graph: self.method.graph(&parents),
                vertices: bags,
                palette: instance.family,
                truth,
            }
        };
        let examples: Vec<TreeExample> = trees.into_iter().zip(&instances).map(example).collect();
        let shape = shape_of(&scheme, &vocabulary);
        let tree = TreeTraining { shape, palettes: &scheme.palettes, optimiser: TREE_OPTIMISER }
            .run(&examples, |_| progress.advance());
        Ok(SectionModel { method: self.method, scheme, families, values, vocabulary, tree })
    }
}

fn labels_of(documents: &[Document]) -> Result<Vec<String>> {
    if documents.iter().filter(|document| !document.spans.is_empty()).count() < MIN_RECORDS {
        return Err(Error::new(format!(
            "training needs at least {MIN_RECORDS} pages with labelled spans, since it keeps only what that many have in common. Add more pages."
        )));
    }
    let labels: BTreeSet<&String> =
        documents.iter().flat_map(|document| &document.spans).map(|span| &span.label).collect();
    if labels.len() > MAX_LABELS {
        return Err(Error::new(format!(
            "the pages have {} labels, and the limit is {MAX_LABELS}. Merge the rare ones.",
            labels.len()
        )));
    }
    Ok(labels.into_iter().cloned().collect())
}

fn common_features<'a>(pages: impl Iterator<Item = &'a [Sequence]>) -> Vocabulary {
    let mut feature_counts = FeatureCounts::default();
    for sequences in pages {
        feature_counts
            .add_record(sequences.iter().flatten().flat_map(|item| &item.0).copied(), 1.0);
    }
    feature_counts.vocabulary(MIN_RECORDS)
}

fn train_tagger<'a>(
    labels: usize,
    instances: &[TrainingPage<'a>],
    sequences_of: fn(&TrainingPage<'a>) -> Vec<Sequence>,
    progress: &dyn Progress,
) -> Tagger {
    let pages: Vec<Vec<Sequence>> = instances.iter().par_map(sequences_of).collect();
    let vocabulary = common_features(pages.iter().map(Vec::as_slice));
    let example = |sequence: &Sequence| {
        let mut example = ChainExample::default();
        for (features, labels) in sequence {
            example.items.push(ids(&vocabulary, features), []);
            example.truth.push(*labels);
        }
        example
    };
    let examples: Vec<ChainExample> = pages.iter().flatten().map(example).collect();
    let training = ChainTraining { labels, pairs: Pairs::All, optimiser: OPTIMISER };
    Tagger { chain: training.run(&examples, |_| progress.advance()), vocabulary }
}

impl<'a> TrainingPage<'a> {
    fn unlabelled(text: &'a str, family: usize) -> Result<TrainingPage<'a>> {
        let page = PageLayout::new(text)?;
        Ok(TrainingPage {
            words: words(&page),
            hierarchies: candidates(&page.lines)?,
            values: vec![Vec::new(); page.lines.len()],
            page,
            family,
            limits: None,
        })
    }

    /// A span that runs over several lines is learnt as one value on each.
    fn new(document: &'a Document, family: usize, labels: &[String]) -> Result<TrainingPage<'a>> {
        let mut labelled = TrainingPage::unlabelled(&document.text, family)?;
        let TrainingPage { page, values, .. } = &mut labelled;
        let mut done = 0;
        for span in &document.spans {
            let start = page.tokens.partition_point(|token| token.end <= span.start).max(done);
            done = page.tokens.partition_point(|token| token.start < span.end);
            let label = labels.partition_point(|label| *label < span.label);
            let first = page.lines.partition_point(|line| line.tokens.end <= start);
            let lines = page.lines.iter().zip(values.iter_mut()).skip(first);
            for (line, values) in lines.take_while(|(line, _)| line.tokens.start < done) {
                let tokens = start.max(line.tokens.start)..done.min(line.tokens.end);
                values.extend((!tokens.is_empty()).then_some((tokens, label)));
            }
        }
        Ok(labelled)
    }

    fn lines_with_values(&self) -> Vec<Sequence> {
        let lines =
            self.page.lines.iter().zip(&self.values).filter(|(_, values)| !values.is_empty());
        lines
            .map(|(line, values)| {
                let values: Vec<_> = values.iter().map(|value| value.0.clone()).collect();
                let mut tokens = Vec::new();
                for_each_token(&self.page, &self.words, line, |features| {
                    tokens.push(features.to_vec())
                });
                // Beside the known values of a real page there may be others.
                let allowed = |(at, tag)| match tag {
                    OUTSIDE if self.limits.is_none() => LabelSet::only(OUTSIDE),
                    OUTSIDE if values.iter().any(|value| value.end == at) => {
                        LabelSet::from_iter([OUTSIDE, FIRST])
                    }
                    OUTSIDE => (0..TAGS).collect(),
                    tag => LabelSet::only(tag),
                };
                let tags = line.tokens.clone().zip(tags_of(line, &values));
                tokens.into_iter().zip(tags.map(allowed)).collect()
            })
            .collect()
    }

    /// The page, and just its values with their headings, since people paste either.
    fn whole_and_excerpt(&self) -> Vec<Sequence> {
        let lines = 0..self.page.lines.len();
        let valued = lines.clone().filter(|&at| !self.values[at].is_empty());
        let excerpt = valued.flat_map(|at| ancestors(&self.hierarchies[0], at).chain([at]));
        [
            page_features(&self.page, &self.words, lines),
            page_features(&self.page, &self.words, excerpt),
        ]
        .map(|features| vec![(features, LabelSet::only(self.family))])
        .into()
    }

    /// The vertices and their parents, under the hierarchy that fits the labels best.
    fn tree(&self, tagger: &Tagger, scheme: &Scheme, method: Method) -> (Sequence, Hierarchy) {
        let states = &scheme.palettes[self.family];
        let (mut vertices, mut labelled) = (Vec::new(), Vec::new());
        for (line, values) in self.values.iter().enumerate() {
            if values.is_empty() {
                vertices.extend(tagger.vertices(&self.page, &self.words, line));
                labelled.resize(vertices.len(), None);
            }
            vertices.extend(values.iter().map(|value| Vertex { line, tokens: value.0.clone() }));
            labelled.extend(values.iter().map(|value| Some(states[value.1])));
        }
        let considered = if method.weighs_candidates { usize::MAX } else { 1 };
        let fits = self.hierarchies.iter().take(considered).map(|hierarchy| {
            let parents = vertex_parents(&vertices, hierarchy);
            let truth = self.with_headings(&vertices, &parents, &labelled);
            (misfits(&parents, &truth), hierarchy, parents, truth)
        });
        let (_, hierarchy, parents, truth) =
            fits.min_by_key(|fit| fit.0).expect("every page has a hierarchy");
        let allowed = |at: usize| match self.limits.as_ref().filter(|_| labelled[at].is_none()) {
            Some(limits) => {
                let (limits, value) =
                    (limits[vertices[at].line], self.page.text_of(&vertices[at].tokens));
                let is_allowed =
                    |&place: &usize| limits.allow(&scheme.fields[states[place].kind], value);
                (0..states.len()).filter(is_allowed).collect()
            }
            None => {
                let place = states.iter().position(|&state| state == truth[at]);
                LabelSet::only(place.unwrap_or(states.len() - 1))
            }
        };
        let mut sequence = Sequence::new();
        let relatives = method.sees_relatives.then_some(&hierarchy[..]);
        Evidence::new(&self.page, &self.words, &vertices).for_each_vertex(relatives, |features| {
            sequence.push((features.to_vec(), allowed(sequence.len())));
        });
        (sequence, parents)
    }

    /// A state for every vertex. Unless the page labels its headings itself, a title is the heading
    /// of the first value below it. What else stands under a heading is another line of its owner.
    fn with_headings(
        &self,
        vertices: &[Vertex],
        parents: &[Option<usize>],
        labelled: &[Option<State>],
    ) -> Vec<State> {
        let mut states = labelled.to_vec();
        let is_title = |&at: &usize| {
            let line = &self.page.lines[vertices[at].line];
            labelled[at].is_none()
                && line.style.is_some()
                && (line.cue.is_none() || line.starts_paragraph)
        };
        if self.family == 0 && labelled.iter().flatten().all(|state| state.kind != HEADING_KIND) {
            for (at, state) in labelled.iter().enumerate() {
                if let Some((state, title)) = state.zip(ancestors(parents, at).find(is_title)) {
                    states[title].get_or_insert(State { kind: HEADING_KIND, ..state });
                }
            }
        }
        let state = |at: usize| {
            let heading = ancestors(parents, at)
                .filter_map(|at| states[at])
                .find(|state| state.kind == HEADING_KIND);
            states[at].unwrap_or(State {
                group: heading.map_or(NOBODY, |state| state.group),
                kind: OTHER_KIND,
            })
        };
        (0..states.len()).map(state).collect()
    }
}

/// How many values are not under the last heading before them, although it is their owner's, or
/// are under another owner's, or under none.
fn misfits(parents: &[Option<usize>], truth: &[State]) -> usize {
    let is_heading = |at: &usize| truth[*at].kind == HEADING_KIND;
    let mut last_heading = None;
    let is_misfit = |&at: &usize| {
        if is_heading(&at) {
            last_heading = Some(at);
            return false;
        }
        let above = ancestors(parents, at).find(is_heading);
        let is_own = |heading: usize| truth[heading].group == truth[at].group;
        truth[at].kind != OTHER_KIND && !(above == last_heading && above.is_some_and(is_own))
    };
    (0..truth.len()).filter(is_misfit).count()
}
