//! From a set of labels to the states of the tree.
//!
//! A label is `owner.field`; one without a dot is a field of a nameless owner. Data leaves headings
//! and remarks unlabelled, but an edge can only carry an owner between vertices that have one. So
//! each owner also has a state for its heading, and one for the other lines of its section.

use crate::learn::State;

/// The field of a line that names its owner.
pub const HEADING: &str = "heading";
/// The group of the vertices that have no owner.
pub const NOBODY: usize = 0;
/// The kinds of a vertex without a value, and of a heading.
pub const OTHER_KIND: usize = 0;
pub const HEADING_KIND: usize = 1;
/// The most labels in a family. The work on an edge grows with their square.
pub const MAX_LABELS: usize = 200;

/// The owners, fields and states of some families of labels. A page is labelled in one family.
#[derive(Debug, Clone)]
pub struct Scheme {
    pub families: Vec<Vec<String>>,
    /// The name of each group and of each kind. The first of each is a placeholder.
    pub owners: Vec<String>,
    pub fields: Vec<String>,
    /// Each family's states: one for each of its labels, in order, and then the unlabelled ones.
    pub palettes: Vec<Vec<State>>,
}

impl Scheme {
    pub fn new(families: Vec<Vec<String>>) -> Scheme {
        let (mut owners, mut fields) = (vec![String::new()], vec![String::new(), HEADING.into()]);
        let mut palettes = Vec::new();
        for labels in &families {
            let state = |label: &String| {
                let (owner, field) = label.rsplit_once('.').unwrap_or(("", label));
                State { group: place(&mut owners, owner), kind: place(&mut fields, field) }
            };
            let mut states: Vec<State> = labels.iter().map(state).collect();
            for at in 0..labels.len() {
                for kind in [OTHER_KIND, HEADING_KIND] {
                    let state = State { kind, ..states[at] };
                    states.extend(Some(state).filter(|state| !states.contains(state)));
                }
            }
            states.push(State { group: NOBODY, kind: OTHER_KIND });
            palettes.push(states);
        }
        Scheme { families, owners, fields, palettes }
    }
}

/// The place of `name` after the placeholder. It is added if it is new.
fn place(names: &mut Vec<String>, name: &str) -> usize {
    (1..names.len()).find(|&at| names[at] == name).unwrap_or_else(|| {
        names.push(name.into());
        names.len() - 1
    })
}

/// The owner of what stands under a heading of a contact page.
pub const CONTACT: &str = "contact";
/// The owner of what a contact page states once for all.
pub const PAGE: &str = "page";
