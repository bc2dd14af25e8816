//! Trains the line labeller on labelled texts, on variations of them, and on invented ones.

use fastrand::Rng;

use crate::learn::{
    Bags, ChainCrf, ChainExample, ChainTraining, Feature, FeatureCounts, Items, LabelSet, Lbfgs,
    MIN_RECORDS, Pairs, Progress, Vocabulary,
};
use crate::parallel::ParallelMap;
use crate::synth::tables::{invent_document, transplant, vary};
use crate::tables::features::first_pass::rough;
use crate::tables::features::layout::TextLayout;
use crate::tables::model::needs_only_section;
use crate::tables::{LabelledLines, LineLabel, TableModel};

/// The steps of the optimiser for the first chain. The second has twice as many.
const ITERATIONS: usize = 50;
const ITERATIONS_OF_HALVES: usize = 40;
const PRIOR_VARIANCE: f32 = 0.2;
/// One in this many invented documents is also set among real prose.
const TRANSPLANTED: usize = 3;
/// How many variations of each given text are added.
const VARIATIONS: usize = 2;

/// How to train. The same data and settings give the same model.
#[derive(Debug, Clone, Copy)]
pub struct TableTraining {
    /// How many documents are invented.
    pub invented: usize,
    pub seed: u64,
}

impl Default for TableTraining {
    fn default() -> TableTraining {
        TableTraining { invented: 600, seed: 1 }
    }
}

impl TableTraining {
    pub fn run(&self, data: &[LabelledLines], progress: &dyn Progress) -> TableModel {
        let mut rng = Rng::with_seed(self.seed);
        let mut texts: Vec<_> = (0..self.invented).map(|_| invent_document(&mut rng)).collect();
        texts.extend_from_slice(data);
        let mut vocabulary = vocabulary_of(&texts);
        // A text and its variations are in the same half.
        let mut halves: Vec<usize> = (0..self.invented).map(|at| at % 2).collect();
        for round in 0..=VARIATIONS {
            texts.extend(data.iter().filter(|_| round > 0).map(|text| vary(text, &mut rng)));
            halves.extend((0..data.len()).map(|at| at % 2));
        }
        for half in [0, 1] {
            let hosts: Vec<&LabelledLines> = data.iter().skip(half).step_by(2).collect();
            let invented = texts[..self.invented].iter().skip(half).step_by(2 * TRANSPLANTED);
            let moved: Vec<_> = invented
                .chain(hosts.iter().copied())
                .map(|text| transplant(text, &hosts, &mut rng))
                .collect();
            halves.extend(moved.iter().map(|_| half));
            texts.extend(moved);
        }
        let mut described: Vec<TrainingText> = texts
            .iter()
            .zip(halves)
            .par_map(|(text, half)| TrainingText::of(text, half, &vocabulary))
            .collect();
        described.retain(|text| !text.truth.is_empty());

        progress.begin("line labeller", 3 * ITERATIONS + 2 * ITERATIONS_OF_HALVES);
        let sketcher = |without: Option<usize>, iterations| {
            let texts = described.iter().filter(|text| Some(text.half) != without);
            let examples = texts.map(|text| text.example(first_items(&text.own), rough));
            train_chain(&examples.collect::<Vec<_>>(), iterations, progress)
        };
        // The second chain must learn from out-of-fold labels, which are as unreliable as those of new texts.
        let strangers = [0, 1].map(|half| sketcher(Some(half), ITERATIONS_OF_HALVES));
        let example = |text: &TrainingText| {
            let sketch = strangers[text.half].best_labels(&first_items(&text.own), &[]);
            let sketch: Vec<LineLabel> = sketch.into_iter().map(LineLabel::from_index).collect();
            let items =
                second_items(&text.page, &text.own, &sketch, |it| Some(vocabulary.intern(it)));
            text.example(items, |label| label)
        };
        let examples: Vec<ChainExample> = described.iter().map(example).collect();
        let second = train_chain(&examples, 2 * ITERATIONS, progress);
        TableModel { first: sketcher(None, ITERATIONS), second, vocabulary }
    }

    /// The labels of each text, from a model that has seen neither it nor the rest of its fold.
    ///
    /// A fold is a run of neighbouring texts, so the excerpts of one document mostly share theirs.
    pub fn cross_validate(
        &self,
        data: &[LabelledLines],
        folds: usize,
        progress: &dyn Progress,
    ) -> Vec<Vec<LineLabel>> {
        let mut found = Vec::new();
        for fold in 0..folds {
            let held = fold * data.len() / folds..(fold + 1) * data.len() / folds;
            let model = self.run(&[&data[..held.start], &data[held.end..]].concat(), progress);
            found.extend(data[held].iter().map(|text| model.label(&text.texts())));
        }
        found
    }
}

/// A text's items, with their features and their labels.
struct TrainingText<'a> {
    page: TextLayout<'a>,
    own: Bags,
    truth: Vec<LineLabel>,
    half: usize,
}

impl<'a> TrainingText<'a> {
    fn of(text: &'a LabelledLines, half: usize, vocabulary: &Vocabulary) -> TrainingText<'a> {
        let page = TextLayout::new(&text.texts());
        let open = text.lines.iter().zip(&page.evident).filter(|line| line.1.is_none());
        let truth = open.map(|(line, _)| line.0).collect();
        TrainingText { own: ids_of(&page, vocabulary), page, truth, half }
    }

    fn example(&self, items: Items, asked: fn(LineLabel) -> LineLabel) -> ChainExample {
        let truth = self.truth.iter().map(|&label| LabelSet::only(asked(label) as usize));
        ChainExample { items, truth: truth.collect() }
    }
}

/// The features that both chains see.
fn ids_of(page: &TextLayout, vocabulary: &Vocabulary) -> Bags {
    let mut ids = Bags::default();
    page.describe(|features| ids.push(features.iter().filter_map(|&it| vocabulary.id(it))));
    ids
}

fn first_items(own: &Bags) -> Items {
    let mut items = Items::default();
    own.iter().for_each(|ids| items.push(ids.iter().copied(), []));
    items
}

fn second_items(
    page: &TextLayout,
    own: &Bags,
    sketch: &[LineLabel],
    mut id: impl FnMut(Feature) -> Option<u32>,
) -> Items {
    let mut items = Items::default();
    page.describe_sketch(sketch, |features| {
        let added = features.iter().filter_map(|&feature| id(feature));
        let at = items.len();
        let is_row = needs_only_section(page, sketch, at);
        items.push(if is_row { &[] } else { own.get(at) }.iter().copied().chain(added), []);
    });
    items
}

fn vocabulary_of(texts: &[LabelledLines]) -> Vocabulary {
    let mut feature_counts = FeatureCounts::default();
    for text in texts {
        let mut features = Vec::new();
        TextLayout::new(&text.texts()).describe(|line| features.extend_from_slice(line));
        feature_counts.add_record(features, 1.0);
    }
    feature_counts.vocabulary(MIN_RECORDS)
}

fn train_chain(
    examples: &[ChainExample],
    most_iterations: usize,
    progress: &dyn Progress,
) -> ChainCrf {
    let optimiser = Lbfgs { variance: PRIOR_VARIANCE, most_iterations, ..Lbfgs::default() };
    let training = ChainTraining { labels: LineLabel::COUNT, pairs: Pairs::All, optimiser };
    training.run(examples, |_| progress.advance())
}
