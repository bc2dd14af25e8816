pub use crate::chart::{Chart, Lattice, Leaf};
