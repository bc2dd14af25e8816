//! The edges of a hierarchy, and the spanning trees that inference goes over in turn.

/// The kinds of edge. Each has its own weights.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    /// From a parent to its first child.
    ParentChild,
    /// From each later child back to its parent. With both edges on every pair, one table of
    /// weights would only be the transpose of the other.
    ChildParent,
    /// From a vertex to the next one with the same parent.
    Sibling,
}

pub(super) const LINKS: usize = 3;

#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub link: Link,
}

/// Vertices, numbered from 0, and the edges between them.
///
/// An arc is an edge with a direction: `2 * edge` goes along it, and `2 * edge + 1` against it.
#[derive(Debug, Clone)]
pub struct Graph {
    pub(super) edges: Vec<Edge>,
    /// Spanning forests that together hold every edge, as arcs from the leaves to the roots.
    pub(super) trees: Vec<Vec<usize>>,
}

impl Graph {
    /// The graph of a hierarchy. The vertices without a parent are siblings.
    pub fn of_hierarchy(parents: &[Option<usize>]) -> Graph {
        let mut last_child = vec![None; parents.len() + 1];
        let mut edges = Vec::new();
        for (vertex, &parent) in parents.iter().enumerate() {
            let elder = last_child[parent.unwrap_or(parents.len())].replace(vertex);
            edges.extend(parent.map(|parent| match elder {
                None => Edge { from: parent, to: vertex, link: Link::ParentChild },
                Some(_) => Edge { from: vertex, to: parent, link: Link::ChildParent },
            }));
            edges.extend(elder.map(|from| Edge { from, to: vertex, link: Link::Sibling }));
        }
        Graph { trees: covering_trees(parents.len(), &edges), edges }
    }

    /// The graph of a linear-chain CRF.
    pub fn chain(vertices: usize) -> Graph {
        Graph::of_hierarchy(&vec![None; vertices])
    }

    /// The graph of a classifier, which judges each vertex alone.
    pub fn without_edges() -> Graph {
        Graph { edges: Vec::new(), trees: Vec::new() }
    }

    /// The vertex that an arc leaves, and the one that it reaches.
    pub(super) fn ends(&self, arc: usize) -> (usize, usize) {
        let Edge { from, to, .. } = self.edges[arc / 2];
        if arc.is_multiple_of(2) { (from, to) } else { (to, from) }
    }
}

/// Kruskal's algorithm, again and again, taking first the edges that no tree has had yet.
fn covering_trees(vertices: usize, edges: &[Edge]) -> Vec<Vec<usize>> {
    let (mut trees, mut is_covered) = (Vec::new(), vec![false; edges.len()]);
    while is_covered.contains(&false) {
        let mut order: Vec<usize> = (0..edges.len()).collect();
        order.sort_by_key(|&edge| is_covered[edge]);
        let mut leaders: Vec<usize> = (0..vertices).collect();
        let mut arcs_into = vec![Vec::new(); vertices];
        for edge in order {
            let Edge { from, to, .. } = edges[edge];
            let (one, other) = (leader(&mut leaders, from), leader(&mut leaders, to));
            if one != other {
                leaders[one.max(other)] = one.min(other);
                is_covered[edge] = true;
                arcs_into[to].push((2 * edge, from));
                arcs_into[from].push((2 * edge + 1, to));
            }
        }
        let roots = (0..vertices).filter(|&vertex| leaders[vertex] == vertex);
        let mut unvisited: Vec<(usize, Option<usize>)> = roots.map(|root| (root, None)).collect();
        let mut tree = Vec::new();
        while let Some((vertex, above)) = unvisited.pop() {
            for &(arc, below) in arcs_into[vertex].iter().filter(|arc| Some(arc.1) != above) {
                tree.push(arc);
                unvisited.push((below, Some(vertex)));
            }
        }
        tree.reverse();
        trees.push(tree);
    }
    trees
}

fn leader(leaders: &mut [usize], mut vertex: usize) -> usize {
    while leaders[vertex] != vertex {
        leaders[vertex] = leaders[leaders[vertex]];
        vertex = leaders[vertex];
    }
    vertex
}
