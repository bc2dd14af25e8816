//! Checks the chain against enumeration of every path, and its gradient against differences.

use fastrand::Rng;

use super::train::Likelihood;
use super::*;
use crate::learn::Lbfgs;

const LABELS: usize = 4;

fn training(pairs: Pairs) -> ChainTraining {
    ChainTraining { labels: LABELS, pairs, optimiser: Lbfgs::default() }
}

fn random_example(rng: &mut Rng, partial: bool) -> ChainExample {
    let mut example = ChainExample::default();
    for _ in 0..rng.usize(..6) {
        example.items.push([rng.u32(..3), rng.u32(3..20)], [(20, rng.f32() * 2.0 - 1.0)]);
        let size = if partial { rng.usize(1..4) } else { 1 };
        example.truth.push((0..size).map(|_| rng.usize(..LABELS)).collect());
    }
    example
}

fn random_weights(rng: &mut Rng, count: usize) -> Vec<f32> {
    (0..count).map(|_| rng.f32() * 4.0 - 2.0).collect()
}

fn random_model(rng: &mut Rng, examples: &[ChainExample]) -> ChainCrf {
    let layout = training(Pairs::Attested).layout(examples);
    let transitions = Transitions::new(LABELS, &random_weights(rng, LABELS * LABELS));
    ChainCrf { weights: random_weights(rng, layout.pair_labels.len()), layout, transitions }
}

/// Every allowed path, with `exp` of its score.
fn paths(model: &ChainCrf, items: &Items, allowed: &[LabelSet]) -> Vec<(Vec<usize>, f64)> {
    let path = |code: usize| (0..items.len()).map(|at| code >> (2 * at) & 3).collect::<Vec<_>>();
    let obeys = |path: &Vec<usize>| allowed.iter().zip(path).all(|(set, &at)| set.contains(at));
    let weigh = |path: Vec<usize>| {
        let pairs = path.windows(2).map(|pair| pair[0] * LABELS + pair[1]);
        let mut score: f32 = pairs.map(|pair| model.transitions.weights()[pair]).sum();
        for (item, &label) in path.iter().enumerate() {
            items.for_each_feature(item, |feature, value| {
                let mut row = model.layout.row(feature);
                let pair = row.find(|&pair| usize::from(model.layout.pair_labels[pair]) == label);
                score += pair.map_or(0.0, |pair| value * model.weights[pair]);
            });
        }
        (path, f64::from(score).exp())
    };
    (0..LABELS.pow(items.len() as u32)).map(path).filter(obeys).map(weigh).collect()
}

#[test]
fn best_labels_and_marginals_agree_with_enumeration() {
    let rng = &mut Rng::with_seed(1);
    let examples: Vec<_> = (0..30).map(|_| random_example(rng, true)).collect();
    let model = random_model(rng, &examples[..8]);
    for ChainExample { items, truth } in &examples {
        for allowed in [&[], truth.as_slice()] {
            let paths = paths(&model, items, allowed);
            let best = paths.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            let found = model.best_labels(items, allowed);
            assert!(paths.iter().any(|path| path.0 == found && path.1 > best.1 * 0.9999));
            let total: f64 = paths.iter().map(|path| path.1).sum();
            for (at, &marginal) in model.marginals(items, allowed).iter().enumerate() {
                let through = paths.iter().filter(|path| path.0[at / LABELS] == at % LABELS);
                let share = through.map(|path| path.1).sum::<f64>() / total;
                assert!((share - f64::from(marginal)).abs() < 1e-4);
            }
        }
    }
}

#[test]
fn the_loss_agrees_with_enumeration_and_its_gradient_with_differences() {
    let rng = &mut Rng::with_seed(2);
    let examples: Vec<_> = (0..12).map(|at| random_example(rng, at % 2 == 0)).collect();
    let model = random_model(rng, &examples);
    let weights = [&model.weights, model.transitions.weights()].concat();
    let mut likelihood = Likelihood::new(&model.layout, &examples);
    let mut gradient = vec![0.0; weights.len()];
    let loss = likelihood.evaluate(&weights, &mut gradient);

    let log_sum = |items, allowed| paths(&model, items, allowed).iter().map(|p| p.1).sum::<f64>();
    let losses =
        examples.iter().map(|e| (log_sum(&e.items, &[]) / log_sum(&e.items, &e.truth)).ln());
    assert!((loss - losses.sum::<f64>()).abs() < 1e-3);

    for (at, &slope) in gradient.iter().enumerate() {
        let [above, below] = [0.01, -0.01].map(|nudge| {
            let mut nudged = weights.clone();
            nudged[at] += nudge;
            likelihood.evaluate(&nudged, &mut vec![0.0; weights.len()])
        });
        assert!(((above - below) / 0.02 - f64::from(slope)).abs() < 2e-3, "weight {at}");
    }
}

/// Labels count upwards from a start that only the first item's real value gives away.
fn counting() -> Vec<ChainExample> {
    let example = |start: usize| {
        let mut example = ChainExample::default();
        for at in 0..6 {
            example.items.push([0], (at == 0).then_some((2, start as f32 - 1.0)));
            example.truth.push(LabelSet::only((start + at) % LABELS));
        }
        example
    };
    (0..40).map(|at| example(at % 2 * 2)).collect()
}

#[test]
fn a_trained_model_survives_pruning_and_its_file() {
    let examples = counting();
    let mut model = training(Pairs::All).run(&examples, |_| {});
    assert_eq!(model.prune(1e-6).last(), Some(&2));
    assert!(model.weight_count() <= 2 * LABELS);
    let mut writer = ModelWriter::new("toy", 1);
    model.write(&mut writer);
    let bytes = writer.finish();
    let read = ChainCrf::read(&mut ModelReader::new(&bytes, "toy", 1).unwrap()).unwrap();
    let mut items = Items::default();
    items.push([], [(read.layout.features() as u32 - 1, 1.0)]);
    (0..4).for_each(|_| items.push([99], []));
    assert_eq!(read.best_labels(&items, &[]), [2, 3, 0, 1, 2]);
}

#[test]
fn dropout_learns_from_a_feature_that_another_makes_needless() {
    // Feature 0 or 1 gives the label away, and 2 or 3 agrees with it in four items of five.
    let example = |at: u32| {
        let mut example = ChainExample::default();
        example.items.push([at % 2, 2 + (at + u32::from(at.is_multiple_of(5))) % 2], []);
        example.truth.push(LabelSet::only(at as usize % 2));
        example
    };
    let examples: Vec<ChainExample> = (0..200).map(example).collect();
    let [without, with] = [0.0, 0.5].map(|dropout| {
        let (epochs, margins) = (20, Vec::new());
        let training =
            DropoutTraining { labels: 2, features: 4, epochs, rate: 0.5, dropout, margins };
        let model = training.run(|_| examples.iter().collect());
        for ChainExample { items, truth } in &examples {
            assert_eq!(LabelSet::only(model.best_labels(items, &[])[0]), truth[0]);
        }
        let lean = |feature: usize| model.weights[2 * feature] - model.weights[2 * feature + 1];
        lean(2) / lean(0)
    });
    assert!(with > without, "{with} {without}");
}

#[test]
fn coarse_steps_move_no_weight_by_more_than_half_a_step() {
    let model = training(Pairs::All).run(&counting(), |_| {});
    let mut writer = ModelWriter::new("toy", 1);
    model.write_in_steps(&mut writer, 0.25);
    let bytes = writer.finish();
    let read = ChainCrf::read(&mut ModelReader::new(&bytes, "toy", 1).unwrap()).unwrap();
    for (coarse, exact) in read.weights.iter().zip(&model.weights) {
        assert!((coarse - exact).abs() <= 0.125 && coarse % 0.25 == 0.0);
    }
}

#[test]
fn the_number_of_threads_does_not_change_the_model() {
    let rng = &mut Rng::with_seed(3);
    let examples: Vec<_> = (0..50).map(|_| random_example(rng, false)).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| training(Pairs::Attested).run(&examples, |_| {}).weights)
    });
    assert_eq!(one, three);
}

#[test]
fn a_long_sequence_with_huge_scores_keeps_sound_marginals() {
    let model = training(Pairs::All).run(&counting(), |_| {});
    let mut items = Items::default();
    (0..5000).for_each(|at| items.push([], [(2, if at % 3 == 0 { 900.0 } else { -900.0 })]));
    for row in model.marginals(&items, &[LabelSet::only(1); 2500]).chunks(LABELS) {
        assert!((row.iter().sum::<f32>() - 1.0).abs() < 1e-2);
    }
}
