//! Turns a DTD and the examples' counts into a binarised probabilistic grammar.
//!
//! An element gets a symbol for each path that leads to it from the root, and all share its
//! probabilities. Each symbol then stands at one place, which is what lets the chart find the best
//! parse in linear time, and no symbol can consist of itself. The price is a bound on the paths,
//! which matters only for a large or recursive DTD: those most like the examples' are kept.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use super::blanks::{Blanks, Filler};
use super::counts::{Counts, Move};
use super::dtd::{Dtd, ElementId, Slot};
use super::search::Pcfg;
use super::tree::{Child, Label, Node};
use crate::grammar::{Definition, Grammar, Pattern, Step, Symbol};
use crate::{Result, chart};

pub const MOST_PATHS: usize = 250;
/// How many times an element may stand on one path.
const MOST_NESTING: usize = 8;
/// What is added to the count of every move, as Jeffreys' prior does. With less, an optional element
/// that three examples have is all but required.
const SMOOTHING: f32 = 0.5;
/// That is multiplied by this for each field that the move leaves empty, or that it continues
/// without a start.
const ODDITY: f32 = 0.02;

/// A way from the root to an element.
struct Path {
    element: ElementId,
    /// The path that it extends, and the place in that element.
    origin: Option<(usize, usize)>,
    /// The path that extends it at each place.
    children: FxHashMap<usize, usize>,
}

/// The moves from one state: the log-probability and the blanks of that to each place.
type Moves = Vec<Option<(f32, Filler)>>;

/// The grammar of a DTD. Terminal `n` is label `n`, but for terminal 0, which ends the page.
pub struct Unfolded {
    pub pcfg: Pcfg,
    /// The labels that a leaf can take, [`Label::None`] first.
    pub labels: Vec<Label>,
    paths: Vec<Path>,
    blanks: Blanks,
    moves: FxHashMap<(ElementId, usize), Moves>,
}

impl Unfolded {
    pub fn new(dtd: &Dtd, root: ElementId, counts: &Counts) -> Result<Unfolded> {
        let blanks = Blanks::of(dtd)?;
        let Some(empty_page) = blanks.with(&Filler::default(), root, dtd) else {
            return Err(blanks.explain(dtd, root));
        };
        let paths = paths_from(root, dtd, &blanks, counts)?;
        let elements = paths.iter().map(|path| path.element);
        let texts: BTreeSet<_> = elements.filter(|&id| dtd.elements[id].holds_text).collect();
        let labels = texts.into_iter().flat_map(|id| [Label::Starts(id), Label::Continues(id)]);
        let labels: Vec<Label> = std::iter::once(Label::None).chain(labels).collect();

        let terminals: Vec<String> = labels.iter().map(|&label| terminal_name(label)).collect();
        let terminals: Vec<&str> = terminals.iter().map(String::as_str).collect();
        let grammar = Grammar::new(&terminals, &definitions(&paths, dtd, &blanks))?;
        let pcfg = Pcfg { scores: Vec::new(), grammar };
        let mut unfolded = Unfolded { pcfg, labels, paths, blanks, moves: FxHashMap::default() };
        for rule in unfolded.pcfg.grammar.rules().to_vec() {
            let score = match (unfolded.path_of(rule.owner), rule.step) {
                (None, Step::Open) if rule.child == 0 => pseudo_count(empty_page.lacking).ln(),
                (None, _) => 0.0,
                (Some(path), step) => {
                    let (element, child) = (path.element, unfolded.place_of(rule.child));
                    let previous = rule.previous.map_or(0, |symbol| unfolded.place_of(symbol));
                    let is_close = matches!(step, Step::Close { .. });
                    let (from, to) = if is_close { (child, 0) } else { (previous, child) };
                    let moves = unfolded.moves.entry((element, from));
                    let moves = moves.or_insert_with(|| {
                        moves_from(element, from, dtd, &unfolded.blanks, counts)
                    });
                    moves[to].as_ref().map_or(f32::NEG_INFINITY, |found| found.0)
                }
            };
            unfolded.pcfg.scores.push(score);
        }
        Ok(unfolded)
    }

    /// Symbols are the terminals, the page, and then the paths.
    fn path_of(&self, symbol: Symbol) -> Option<&Path> {
        self.paths.get(symbol.checked_sub(self.labels.len() + 1)?)
    }

    /// The place at which a symbol stands in its parent. Text has the first two.
    fn place_of(&self, symbol: Symbol) -> usize {
        match self.labels.get(symbol) {
            Some(Label::Continues(_)) => 2,
            Some(_) => 1,
            None => self.path_of(symbol).and_then(|path| path.origin).map_or(0, |origin| origin.1),
        }
    }

    /// The valid tree that a parse of the page stands for.
    pub fn tree(&self, parse: &chart::Node) -> Node {
        match parse.children.first().and_then(|root| self.node(root)) {
            Some(root) => root,
            None => self.blanks.node(self.paths[0].element),
        }
    }

    fn node(&self, parse: &chart::Node) -> Option<Node> {
        let element = self.path_of(parse.symbol)?.element;
        let (mut children, mut from) = (Vec::new(), 0);
        for child in parse.children.iter().map(Some).chain([None]) {
            let to = child.map_or(0, |child| self.place_of(child.symbol));
            if let Some((_, filler)) = &self.moves[&(element, from)][to] {
                children.extend(self.blanks.children(filler));
            }
            children
                .extend(child.map(|child| {
                    self.node(child).map_or(Child::Leaf(child.start), Child::Element)
                }));
            from = to;
        }
        Some(Node { element, children })
    }
}

/// The paths with the fewest steps that no example takes or that recurse, and then the shortest.
fn paths_from(root: ElementId, dtd: &Dtd, blanks: &Blanks, counts: &Counts) -> Result<Vec<Path>> {
    let mut paths: Vec<Path> = Vec::new();
    let mut queue = BinaryHeap::from([Reverse((0, 0, None::<(usize, usize)>, root))]);
    while let Some(Reverse((rarity, depth, origin, element))) = queue.pop()
        && paths.len() < MOST_PATHS
    {
        let id = paths.len();
        if let Some((parent, place)) = origin {
            paths[parent].children.insert(place, id);
        }
        paths.push(Path { element, origin, children: FxHashMap::default() });
        for place in dtd.elements[element].places() {
            let Slot::Element(child) = dtd.elements[element].slot(place) else { continue };
            let is_seen = counts.has_seen(element, place, dtd);
            let above = std::iter::successors(Some(id), |&at| Some(paths[at].origin?.0));
            let nesting = above.filter(|&at| paths[at].element == child).count();
            let is_always_blank = dtd.elements[child].places().is_empty();
            if blanks.inside(child).is_none() && is_seen {
                return Err(blanks.explain(dtd, child));
            } else if blanks.inside(child).is_some() && !is_always_blank && nesting < MOST_NESTING {
                let rarity = rarity + 2 * usize::from(!is_seen) + usize::from(nesting > 0);
                queue.push(Reverse((rarity, depth + 1, Some((id, place)), child)));
            }
        }
    }
    Ok(paths)
}

fn terminal_name(label: Label) -> String {
    format!("{label:?}")
}

fn optional(path: usize) -> Pattern {
    let body = Pattern::Symbol(path.to_string()).into();
    Pattern::Repeat { body, optional: true, repeated: false }
}

/// The page ends with a terminal of its own, so that no parse is empty.
fn definitions(paths: &[Path], dtd: &Dtd, blanks: &Blanks) -> Vec<Definition> {
    let define = |name, pattern, line| Definition { name, pattern, remembered: Vec::new(), line };
    let page = Pattern::Sequence(vec![optional(0), Pattern::Symbol(terminal_name(Label::None))]);
    let mut definitions = vec![define("page".into(), page, 1)];
    for (id, path) in paths.iter().enumerate() {
        let (element, mut place) = (&dtd.elements[path.element], 0);
        let pattern = substitute(&element.pattern, &mut || {
            place += 1;
            match (element.slot(place), path.children.get(&place)) {
                (Slot::FirstText, _) => Pattern::Symbol(terminal_name(Label::Starts(path.element))),
                (Slot::LaterText, _) => {
                    Pattern::Symbol(terminal_name(Label::Continues(path.element)))
                }
                (_, Some(&child)) => optional(child),
                (Slot::Element(child), _) if blanks.inside(child).is_some() => {
                    Pattern::Sequence(vec![])
                }
                _ => Pattern::Choice(vec![]),
            }
        });
        definitions.push(define(id.to_string(), pattern, element.line));
    }
    definitions
}

/// `pattern` with each name in turn replaced by what `next` gives.
fn substitute(pattern: &Pattern, next: &mut dyn FnMut() -> Pattern) -> Pattern {
    let mut all = |parts: &[Pattern]| parts.iter().map(|part| substitute(part, next)).collect();
    match pattern {
        Pattern::Sequence(parts) => Pattern::Sequence(all(parts)),
        Pattern::Choice(parts) => Pattern::Choice(all(parts)),
        Pattern::Symbol(_) => next(),
        &Pattern::Repeat { ref body, optional, repeated } => {
            Pattern::Repeat { body: substitute(body, next).into(), optional, repeated }
        }
    }
}

fn pseudo_count(oddities: usize) -> f32 {
    SMOOTHING * ODDITY.powi(oddities.min(16) as i32)
}

/// Relative frequencies, smoothed so that whatever the DTD allows has a parse.
fn moves_from(
    element: ElementId,
    from: usize,
    dtd: &Dtd,
    blanks: &Blanks,
    counts: &Counts,
) -> Moves {
    let weigh = |(to, filler): (usize, Option<Filler>)| {
        let filler = filler.filter(|_| from + to > 0)?;
        let lacks_start = from == 0 && dtd.elements[element].slot(to) == Slot::LaterText;
        let seen = counts.of(Move { element, from, to }, dtd);
        Some((seen + pseudo_count(filler.lacking + usize::from(lacks_start)), filler))
    };
    let fillers = blanks.fillers_from(dtd, element, from);
    let mut moves: Moves = fillers.into_iter().enumerate().map(weigh).collect();
    let total: f32 = moves.iter().flatten().map(|found| found.0).sum();
    moves.iter_mut().flatten().for_each(|found| found.0 = (found.0 / total).ln());
    moves
}
