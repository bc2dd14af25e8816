//! Sums and maxima over all ways to choose runs that do not overlap.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// A contact with a detail is chosen if its probability is above this, and so is a detail's best run
/// if the detail is this likely to be in any contact. It is under a half because a contact too many
/// is seen at once, and a missing one is not.
const LEAST_PROBABILITY: f32 = 0.3;
/// On a whole page the first choice is stricter, since a low limit favours two halves of an office
/// over the whole. The details that it leaves out get their best runs afterwards.
const FIRST_CHOICE_ON_PAGE: f32 = 0.45;
/// A contact without a detail is chosen if its probability is above this.
const LEAST_BARE_PROBABILITY: f32 = 0.5;
/// Whoever gives a whole page expects a contact on it. So where none is likely, those that come this
/// near to the likeliest are kept, down to the following probability.
const RUNNER_UP: f32 = 0.9;
const LEAST_PROBABILITY_ON_PAGE: f32 = 0.03;
/// A cut that was not made is a doubt if it has this probability.
const DOUBTFUL_CUT: f32 = 0.25;

/// Where the contacts of a text are, counted in pieces.
#[derive(Debug, Default)]
pub struct Cut {
    pub contacts: Vec<Range<usize>>,
    /// The pieces inside a contact at which another may well begin.
    pub doubtful: Vec<usize>,
    /// The probability that the text has no contact at all.
    pub chance_of_none: f32,
}

/// What makes a run the contact that it is, whatever other lines it has.
#[derive(PartialEq, Eq, Hash)]
pub enum Core {
    /// Its details, by their numbers in the text.
    Details(Range<usize>),
    /// The first piece of a run without any.
    Start(usize),
}

fn log_add(a: f64, b: f64) -> f64 {
    /// A smaller term would change the sum by less than a single-precision rounding.
    const NEGLIGIBLE: f64 = -17.0;
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low - high > NEGLIGIBLE { high + (low - high).exp().ln_1p() } else { high }
}

/// The probability of each run, and the logarithm of the sum over all choices. `runs` are sorted by
/// their start, and lie within `length` pieces.
pub fn marginals(length: usize, runs: &[Range<usize>], scores: &[f32]) -> (Vec<f32>, f64) {
    let mut before = vec![f64::NEG_INFINITY; length + 1];
    before[0] = 0.0;
    let mut next = 0;
    for at in 0..length {
        before[at + 1] = log_add(before[at + 1], before[at]);
        while let Some(run) = runs.get(next).filter(|run| run.start == at) {
            before[run.end] = log_add(before[run.end], before[at] + f64::from(scores[next]));
            next += 1;
        }
    }
    let (total, mut after) = (before[length], vec![0.0; length + 1]);
    let mut probabilities = vec![0.0; runs.len()];
    for at in (0..length).rev() {
        after[at] = after[at + 1];
        while let Some(run) = runs[..next].last().filter(|run| run.start == at) {
            next -= 1;
            let onwards = f64::from(scores[next]) + after[run.end];
            after[at] = log_add(after[at], onwards);
            probabilities[next] = ((before[at] + onwards - total) as f32).exp();
        }
    }
    (probabilities, total)
}

/// The runs, none overlapping another, whose gains have the greatest sum.
pub fn best_choice(length: usize, runs: &[Range<usize>], gains: &[f32]) -> Vec<Range<usize>> {
    let mut best: Vec<(f64, Option<usize>)> = vec![(0.0, None); length + 1];
    let mut next = runs.len();
    for at in (0..length).rev() {
        best[at] = (best[at + 1].0, None);
        while let Some(run) = runs[..next].last().filter(|run| run.start == at) {
            next -= 1;
            let sum = f64::from(gains[next]) + best[run.end].0;
            best[at] = if sum > best[at].0 { (sum, Some(next)) } else { best[at] };
        }
    }
    let (mut chosen, mut at) = (Vec::new(), 0);
    while at < length {
        let run = best[at].1.map(|run| runs[run].clone());
        at = run.as_ref().map_or(at + 1, |run| run.end);
        chosen.extend(run);
    }
    chosen
}

/// The likeliest runs for the details that the `chosen` ones leave out, and that may well be
/// somebody's although no one way to group them is likely.
fn fillings(
    length: usize,
    runs: &[Range<usize>],
    cores: &[Core],
    probabilities: &[f32],
    chosen: &[Range<usize>],
) -> Vec<Range<usize>> {
    let mut owned = vec![0.0; length];
    for (core, probability) in cores.iter().zip(probabilities) {
        if let Core::Details(details) = core {
            owned[details.clone()].iter_mut().for_each(|it| *it += probability);
        }
    }
    let gain = |((run, core), own): ((&Range<usize>, &Core), &f32)| {
        let next = chosen.get(chosen.partition_point(|it| it.end <= run.start));
        let is_wanted = next.is_none_or(|it| it.start >= run.end)
            && matches!(core, Core::Details(details)
                if owned[details.clone()].iter().all(|&it| it > LEAST_PROBABILITY));
        if is_wanted { own - LEAST_PROBABILITY_ON_PAGE } else { -1.0 }
    };
    let gains: Vec<f32> = runs.iter().zip(cores).zip(probabilities).map(gain).collect();
    best_choice(length, runs, &gains)
}

impl Cut {
    /// Makes one contact from the start of `stated` to the last contact within it, if just one of
    /// those has details.
    pub fn unite(&mut self, stated: Range<usize>, has_detail: impl Fn(usize) -> bool) {
        let first = self.contacts.partition_point(|it| it.end <= stated.start);
        let end = self.contacts.partition_point(|it| it.start < stated.end);
        let inside = &self.contacts[first..end];
        if inside.iter().filter(|&it| it.clone().any(&has_detail)).count() == 1 {
            let whole = inside[0].start.min(stated.start)..inside[inside.len() - 1].end;
            self.doubtful.retain(|at| !stated.contains(at));
            self.contacts.splice(first..end, [whole]);
        }
    }

    /// Chooses the most contacts that are right, by expectation. Runs with the same `core` differ
    /// only in the lines around it, so they count as one contact and pool their probabilities.
    pub fn choose(
        length: usize,
        runs: &[Range<usize>],
        scores: &[f32],
        core: impl Fn(&Range<usize>) -> Core,
        has_person: impl Fn(&Range<usize>) -> bool,
        is_page: bool,
    ) -> Cut {
        let (probabilities, total) = marginals(length, runs, scores);
        let cores: Vec<_> = runs.iter().map(&core).collect();
        let mut pooled = FxHashMap::<_, f32>::default();
        let (mut starts, mut ends) = (vec![0.0; length + 1], vec![0.0; length + 1]);
        for ((run, core), probability) in runs.iter().zip(&cores).zip(&probabilities) {
            *pooled.entry(core).or_default() += probability;
            starts[run.start] += probability;
            ends[run.end] += probability;
        }
        let with_details = pooled.iter().filter(|it| matches!(it.0, Core::Details(_)));
        let likeliest = with_details.map(|it| *it.1).fold(0.0, f32::max);
        let least_with_details = match is_page {
            true => (RUNNER_UP * likeliest).clamp(LEAST_PROBABILITY_ON_PAGE, FIRST_CHOICE_ON_PAGE),
            false => LEAST_PROBABILITY,
        };
        let gain = |(core, own): (&Core, &f32)| {
            let pooled: f32 = pooled[&core];
            let least = if matches!(core, &Core::Start(_)) {
                LEAST_BARE_PROBABILITY
            } else {
                least_with_details
            };
            (pooled - least) * (1.0 + own / pooled.max(f32::MIN_POSITIVE))
        };
        let gains: Vec<f32> = cores.iter().zip(&probabilities).map(gain).collect();
        let mut contacts = best_choice(length, runs, &gains);

        let (chosen, mut doubtful) = (contacts.len(), Vec::new());
        for run in fillings(length, runs, &cores, &probabilities, &contacts) {
            // Among signatures, details without a name are more of the person right above them,
            // or else they are left over.
            let above = contacts[..chosen].partition_point(|it| it.end <= run.start).checked_sub(1);
            let is_owner =
                |&at: &usize| contacts[at].end + 1 >= run.start && has_person(&contacts[at]);
            if is_page || has_person(&run) {
                contacts.push(run);
            } else if let Some(owner) = above.filter(is_owner) {
                contacts[owner].end = run.end;
                doubtful.push(run.start);
            }
        }
        contacts.sort_by_key(|contact| contact.start);
        // Likewise, a person without any detail has the nameless ones right below.
        contacts.dedup_by(|below, above| {
            let is_one = !is_page
                && above.end + 1 >= below.start
                && matches!(core(above), Core::Start(_))
                && has_person(above)
                && !has_person(below);
            if is_one {
                above.end = below.end;
                doubtful.push(below.start);
            }
            is_one
        });
        for contact in &contacts {
            let mut ended = 0.0;
            for at in contact.start + 1..contact.end {
                ended += ends[at];
                doubtful.extend((starts[at].min(ended) >= DOUBTFUL_CUT).then_some(at));
            }
        }
        doubtful.sort_unstable();
        doubtful.dedup();
        Cut { contacts, doubtful, chance_of_none: (-total).exp() as f32 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn details_are_kept_if_they_are_likely_somebodys_but_no_grouping_is() {
        // Each of the four runs, and having none, has a probability of a fifth.
        let runs = [0..2, 0..3, 1..2, 1..3];
        let cut = |score| {
            Cut::choose(3, &runs, &[score; 4], |it| Core::Details(it.clone()), |_| true, false)
        };
        assert_eq!((cut(0.0).contacts.len(), cut(-3.0).contacts.len()), (1, 0));
    }

    #[test]
    fn uncertain_details_join_the_person_above_with_a_doubt_unless_on_a_page() {
        // The third piece is in a contact with a probability of 0.4, in either of two ways.
        let (runs, scores) = ([0..2, 2..3, 2..4], [5.0, -1.0, -1.2]);
        let core = |it: &Range<usize>| Core::Details(it.clone());
        let cut = |is_page| Cut::choose(4, &runs, &scores, core, |it| it.start == 0, is_page);
        assert_eq!((cut(false).contacts.len(), cut(false).doubtful), (1, vec![2]));
        assert_eq!(cut(true).contacts, [0..2, 2..3]);
    }

    #[test]
    fn a_person_without_details_takes_the_nameless_ones_below_with_a_doubt() {
        let core =
            |it: &Range<usize>| if it.start == 0 { Core::Start(0) } else { Core::Details(0..1) };
        let cut = |has_person: fn(&Range<usize>) -> bool| {
            Cut::choose(4, &[0..2, 2..4], &[5.0; 2], core, has_person, false)
        };
        let joined = cut(|it| it.start == 0);
        assert_eq!((joined.contacts.len(), joined.doubtful), (1, vec![2]));
        assert_eq!(cut(|_| true).contacts, [0..2, 2..4]);
    }

    #[test]
    fn stated_pieces_are_united_unless_they_have_two_sets_of_details() {
        let united = |details: &[usize]| {
            let mut cut = Cut { contacts: vec![1..2, 2..4, 5..6], ..Cut::default() };
            cut.unite(0..5, |at| details.contains(&at));
            cut.contacts
        };
        assert_eq!(united(&[3, 5]), [0..4, 5..6]);
        assert_eq!(united(&[1, 3, 5]), [1..2, 2..4, 5..6]);
    }

    #[test]
    fn sums_and_maxima_agree_with_enumeration() {
        const LENGTH: usize = 5;
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let all = (0..LENGTH).flat_map(|start| (start + 1..=LENGTH).map(move |end| start..end));
            let runs: Vec<_> = all.filter(|_| rng.bool()).collect();
            let scores: Vec<f32> = runs.iter().map(|_| 4.0 * rng.f32() - 2.0).collect();
            let (mut total, mut sums, mut best) = (0.0, vec![0.0; runs.len()], (-1.0, Vec::new()));
            for set in 0..1_usize << runs.len() {
                let chosen: Vec<usize> = (0..runs.len()).filter(|at| set >> at & 1 == 1).collect();
                if chosen.windows(2).all(|pair| runs[pair[0]].end <= runs[pair[1]].start) {
                    let score: f32 = chosen.iter().map(|&at| scores[at]).sum();
                    total += score.exp();
                    chosen.iter().for_each(|&at| sums[at] += score.exp());
                    if score > best.0 {
                        best = (score, chosen.iter().map(|&at| runs[at].clone()).collect());
                    }
                }
            }
            let (found, log_total) = marginals(LENGTH, &runs, &scores);
            assert!((log_total as f32 - f32::ln(total)).abs() < 1e-4);
            assert!(found.iter().zip(&sums).all(|(it, sum)| (it - sum / total).abs() < 1e-4));
            assert_eq!(best_choice(LENGTH, &runs, &scores), best.1);
        }
    }
}
