//! A sequence of sparse inputs.

/// For each item of a sequence, the ids of the features that it has.
#[derive(Debug, Clone, Default)]
pub struct Bags {
    ids: Vec<u32>,
    ends: Vec<u32>,
}

impl Bags {
    /// Room for `items` that have about `size` features each.
    pub fn with_capacity(items: usize, size: usize) -> Bags {
        Bags { ids: Vec::with_capacity(items * size), ends: Vec::with_capacity(items) }
    }

    /// Adds an item.
    pub fn push(&mut self, ids: impl IntoIterator<Item = u32>) {
        self.ids.extend(ids);
        self.ends.push(self.ids.len() as u32);
    }

    pub fn get(&self, item: usize) -> &[u32] {
        let start = if item == 0 { 0 } else { self.ends[item - 1] };
        &self.ids[start as usize..self.ends[item] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|item| self.get(item))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }
}
