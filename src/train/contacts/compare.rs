//! The paper's comparison: token classifiers alone, a linear chain, and the grammar.
//!
//! All share one training set, one set of token features and the same token scorers. The chain CRF
//! is given the scorers' out-of-fold scores just as the grammar is, and obeys pins by constrained
//! Viterbi. What it cannot have is the span features and the tree.

use fastrand::Rng;

use super::corpus::{FOLDS, Sample};
use super::token_scorers::train_token_scorers;
use super::{Evaluation, Training, train_decoder};
use crate::Result;
use crate::contact::evidence::Query;
use crate::contact::features::Block;
use crate::contact::model::PreparedBlock;
use crate::contact::reader::token_pins;
use crate::contact::scoring::Scoring;
use crate::contact::token_scorer::{CLASSES, TokenScorer, TokenScores, best_label, sequence};
use crate::contact::{Example, LABELS, Label, Pin, Span};
use crate::learn::{
    ChainExample, ChainTraining, Items, LabelSet, Lbfgs, Pairs, Progress, Sequence, Vocabulary,
};
use crate::parallel::ParallelMap;
use crate::text::tokenize_with_cuts;

/// The chain sees this many of the commonest features of each neighbour.
const NEIGHBOUR_FEATURES: u32 = 1000;

type Method<'a> = &'a (dyn Fn(&Block, &[Option<Label>]) -> Result<Vec<Span>> + Sync);

impl Training {
    /// Trains each method on `given` and measures it on `test`.
    pub fn compare(
        &self,
        given: Vec<Example>,
        test: &[Example],
        progress: &dyn Progress,
    ) -> Result<Vec<Evaluation>> {
        let rng = &mut Rng::with_seed(self.seed);
        let samples = self.samples(given, rng, progress)?;
        let scorers = train_token_scorers(&samples, self.sequences(), rng, progress);
        let scorer = &scorers[FOLDS];
        let decoder = train_decoder(
            Scoring::new(&self.grammar, Vocabulary::default())?,
            &samples,
            &scorers,
            rng,
            progress,
        )?
        .0;
        progress.begin("chain", 0);
        let examples: Vec<ChainExample> =
            samples.iter().par_map(|sample| chain_example(sample, &scorers[sample.fold])).collect();
        let optimiser = Lbfgs { variance: 0.3, most_iterations: 80, ..Lbfgs::default() };
        let chain = ChainTraining { labels: CLASSES, pairs: Pairs::Attested, optimiser }
            .run(&examples, |_| ());

        let token_scores = |block: &Block, pins: &[Option<Label>]| {
            let pinned_groups = pins.iter().map(|pin| pin.map(|label| label as usize)).collect();
            scorer.scores(&Sequence { pinned_groups, ..sequence(block, &scorer.vocabulary) })
        };
        let alone = |block: &Block, table: &[[f32; LABELS]], pins: &[Option<Label>]| {
            Ok(spans(
                block,
                table.iter().zip(pins).map(|(labels, pin)| pin.unwrap_or(best_label(labels))),
            ))
        };
        let methods: [(&str, Method); 4] = [
            ("boosted trees", &|block, pins| alone(block, &token_scores(block, pins).trees, pins)),
            ("network", &|block, pins| alone(block, &token_scores(block, pins).network, pins)),
            ("chain", &|block, pins| {
                let either = |label: Label| {
                    LabelSet::only(label as usize).union(LabelSet::only(label as usize + LABELS))
                };
                let allowed: Vec<LabelSet> =
                    pins.iter().map(|pin| pin.map_or(LabelSet::ANY, either)).collect();
                let classes = chain
                    .best_labels(&chain_items(block, &token_scores(block, pins), scorer), &allowed);
                Ok(spans(block, classes.into_iter().map(|class| Label::from_index(class % LABELS))))
            }),
            ("grammar", &|block, pins| {
                let prepared = PreparedBlock::new(block.clone(), scorer);
                let query = Query { pins, ..prepared.query() };
                Ok(decoder.parse(query, &mut None, || token_scores(block, pins))?.spans)
            }),
        ];
        let measure = |(name, method): (&'static str, Method)| {
            Evaluation::measure(name, test, |at, pins: &[Pin]| {
                let text = &test[at].text;
                let cuts: Vec<usize> = pins.iter().flat_map(|pin| [pin.start, pin.end]).collect();
                let block = Block::new(text, tokenize_with_cuts(text, &cuts), None);
                let pins = token_pins(&block.tokens, pins);
                method(&block, &pins)
            })
        };
        methods.into_iter().map(measure).collect()
    }
}

fn chain_example(sample: &Sample, scorer: &TokenScorer) -> ChainExample {
    let items = chain_items(
        &sample.block,
        &scorer.scores(&sequence(&sample.block, &scorer.vocabulary)),
        scorer,
    );
    ChainExample { items, truth: sample.classes().map(LabelSet::only).collect() }
}

fn chain_items(block: &Block, scores: &TokenScores, scorer: &TokenScorer) -> Items {
    let (tokens, mut items) = (sequence(block, &scorer.vocabulary).tokens, Items::default());
    let own_features = scorer.vocabulary.len() as u32;
    for token in 0..block.len() {
        let neighbours = [token.wrapping_sub(1), token + 1]
            .into_iter()
            .zip(0..)
            .filter(|&(other, _)| other < block.len());
        let of_neighbours = neighbours.flat_map(|(other, side)| {
            tokens
                .get(other)
                .iter()
                .filter(|&&id| id < NEIGHBOUR_FEATURES)
                .map(move |id| own_features + side * NEIGHBOUR_FEATURES + id)
        });
        let joins = [scores.joins[token], 1.0 - scores.joins[token]];
        let token_scores = scores.network[token]
            .into_iter()
            .chain(scores.trees[token])
            .chain(joins)
            .zip(own_features + 2 * NEIGHBOUR_FEATURES..);
        let real = token_scores
            .filter(|(probability, _)| *probability > 0.001)
            .map(|(probability, id)| (id, (probability / 0.001).ln() / 2.0));
        items.push(tokens.get(token).iter().copied().chain(of_neighbours), real);
    }
    items
}

/// A span for each run of tokens with one label.
fn spans(block: &Block, labels: impl Iterator<Item = Label>) -> Vec<Span> {
    let labelled: Vec<_> = block.tokens.iter().zip(labels).collect();
    let runs = labelled
        .chunk_by(|a, b| (a.0.line, a.1) == (b.0.line, b.1))
        .filter(|run| run[0].1 != Label::None);
    runs.map(|run| Span::new(run[0].0.start, run[run.len() - 1].0.end, run[0].1)).collect()
}
