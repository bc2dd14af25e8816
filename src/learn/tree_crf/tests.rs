//! Inference against exhaustive enumeration, and the gradient against finite differences.

use fastrand::Rng;

use super::graph::Link;
use super::*;
use crate::learn::Lbfgs;

const STATES: usize = 3;

fn random_scores(count: usize, spread: f32, rng: &mut Rng) -> Vec<f32> {
    (0..count).map(|_| (rng.f32() * 2.0 - 1.0) * spread).collect()
}

fn random_hierarchy(vertices: usize, rng: &mut Rng) -> Graph {
    let parents: Vec<_> = (0..vertices).map(|at| rng.usize(..=at).checked_sub(1)).collect();
    Graph::of_hierarchy(&parents)
}

fn random_potentials(spread: f32, rng: &mut Rng) -> Potentials {
    Potentials::new(STATES, std::array::from_fn(|_| random_scores(STATES * STATES, spread, rng)))
}

fn labellings(vertices: usize) -> impl Iterator<Item = Vec<usize>> {
    let digits =
        move |code| (0..vertices as u32).map(|at| code / STATES.pow(at) % STATES).collect();
    (0..STATES.pow(vertices as u32)).map(digits)
}

/// How far the marginals and the log partition function are from those of enumeration.
fn errors(graph: &Graph, potentials: &Potentials, scores: &[f32]) -> (f64, f64) {
    let (mut exact, mut partition) = (vec![0.0; scores.len()], 0.0);
    for chosen in labellings(scores.len() / STATES) {
        let mass = potentials.score(graph, scores, &chosen).exp();
        chosen.iter().enumerate().for_each(|(at, state)| exact[at * STATES + state] += mass);
        partition += mass;
    }
    let beliefs = Beliefs::settled(graph, potentials, scores);
    let gaps = exact.iter().zip(&beliefs.marginals).map(|(mass, found)| mass / partition - found);
    let log_gap = partition.ln() - beliefs.log_partition(|_, _, _| {});
    (gaps.map(f64::abs).fold(0.0, f64::max), log_gap.abs())
}

#[test]
fn a_hierarchy_has_all_three_kinds_of_edge_and_its_trees_cover_them() {
    let graph = Graph::of_hierarchy(&[None, Some(0), Some(0), None]);
    let edges: Vec<_> = graph.edges.iter().map(|edge| (edge.from, edge.to, edge.link)).collect();
    use Link::*;
    assert_eq!(edges, [(0, 1, ParentChild), (2, 0, ChildParent), (1, 2, Sibling), (0, 3, Sibling)]);
    let mut rng = Rng::with_seed(1);
    for vertices in 2..40 {
        let graph = random_hierarchy(vertices, &mut rng);
        assert!(graph.trees.iter().all(|tree| tree.len() == vertices - 1));
        let is_covered = |edge| graph.trees.iter().flatten().any(|arc| arc / 2 == edge);
        assert!((0..graph.edges.len()).all(is_covered));
    }
}

#[test]
fn without_cycles_inference_is_exact() {
    let mut rng = Rng::with_seed(2);
    let staircases = Graph::of_hierarchy(&[None, Some(0), Some(1), None, Some(3), None]);
    for graph in [staircases, Graph::chain(6), Graph::without_edges()] {
        for _ in 0..10 {
            let scores = random_scores(6 * STATES, 3.0, &mut rng);
            let (marginal, partition) = errors(&graph, &random_potentials(3.0, &mut rng), &scores);
            assert!(marginal < 1e-5 && partition < 1e-4, "{marginal} {partition}");
        }
    }
}

#[test]
fn with_cycles_inference_is_close() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let (graph, scores) = (random_hierarchy(6, &mut rng), random_scores(18, 2.0, &mut rng));
        let (marginal, partition) = errors(&graph, &random_potentials(0.7, &mut rng), &scores);
        assert!(marginal < 0.02 && partition < 0.06, "{marginal} {partition}");
    }
}

#[test]
fn reparameterising_leaves_the_distribution_as_it_was() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..20 {
        let (graph, scores) = (random_hierarchy(5, &mut rng), random_scores(15, 2.0, &mut rng));
        let potentials = random_potentials(2.0, &mut rng);
        let beliefs = Beliefs::settled(&graph, &potentials, &scores);
        let gap = |chosen: Vec<usize>| {
            let vertices = (0..5).map(|at| beliefs.marginals[at * STATES + chosen[at]].ln());
            let messages = (0..2 * graph.edges.len()).map(|arc| {
                f64::from(beliefs.messages[arc * STATES + chosen[graph.ends(arc).1]]).ln()
            });
            let edges = potentials.score(&graph, &[0.0; 15], &chosen) - messages.sum::<f64>();
            vertices.sum::<f64>() + edges - potentials.score(&graph, &scores, &chosen)
        };
        let gaps: Vec<f64> = labellings(5).map(gap).collect();
        assert!(gaps.iter().all(|gap| (gap - gaps[0]).abs() < 1e-4));
    }
}

const SHAPE: TreeShape = TreeShape { features: 4, groups: 2, kinds: 2 };

fn palettes() -> [Vec<State>; 1] {
    [(0..4).map(|at| State { group: at / 2, kind: at % 2 }).collect()]
}

/// Two sections whose children look alike, so that only an edge can tell their group.
fn sections(first: usize) -> TreeExample {
    let (mut vertices, mut truth) = (Bags::default(), Vec::new());
    for group in [first, 1 - first] {
        [group as u32, 2, 2].into_iter().for_each(|feature| vertices.push([feature, 3]));
        truth.extend([2 * group, 2 * group + 1, 2 * group + 1].map(crate::learn::LabelSet::only));
    }
    let graph = Graph::of_hierarchy(&[None, Some(0), Some(0), None, Some(3), Some(3)]);
    TreeExample { graph, vertices, palette: 0, truth }
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    let training =
        TreeTraining { shape: SHAPE, palettes: &palettes(), optimiser: Lbfgs::default() };
    let weights = random_scores(SHAPE.size(), 0.5, &mut Rng::with_seed(5));
    let (mut examples, mut gradient) = ([sections(0), sections(1)], vec![0.0; weights.len()]);
    // The second is labelled only in part.
    examples[1].truth[1..4].fill([0, 1, 3].into_iter().collect());
    training.loss(&examples, &weights, &mut gradient);
    for (at, &slope) in gradient.iter().enumerate() {
        let [above, below] = [0.01, -0.01].map(|step| {
            let mut moved = weights.clone();
            moved[at] += step;
            training.loss(&examples, &moved, &mut vec![0.0; weights.len()])
        });
        assert!(((above - below) / 0.02 - f64::from(slope)).abs() < 5e-3, "weight {at}");
    }
}

#[test]
fn children_learn_their_group_from_their_parent_and_the_model_survives_a_file() {
    let (palettes, examples) = (palettes(), [sections(0), sections(1)]);
    let training = TreeTraining { shape: SHAPE, palettes: &palettes, optimiser: Lbfgs::default() };
    let mut file = ModelWriter::new("toy", 1);
    training.run(&examples, |_| {}).write(&mut file);
    let bytes = file.finish();
    let read = |shape| TreeCrf::read(&mut ModelReader::new(&bytes, "toy", 1)?, shape);
    for TreeExample { graph, vertices, truth, .. } in &examples {
        let found = read(SHAPE).unwrap().label(graph, vertices, &palettes[0]);
        assert!(found.states.iter().map(|it| Some(it.0)).eq(truth.iter().map(|it| it.single())));
    }
    assert!(read(TreeShape { features: 5, ..SHAPE }).is_err());
}
