//! Tables whose rows are padded with zeros to whole cache lines.
//!
//! Adding such a row takes a few vector instructions and no branch, which is several times quicker
//! than a loop over a dozen labels. The padding adds only zeros, so it changes no sum.

const LANES: usize = 16;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
struct Block([f32; LANES]);

impl Block {
    #[inline(always)]
    fn of(piece: &[f32]) -> Block {
        let mut block = Block::default();
        block.0[..piece.len()].copy_from_slice(piece);
        block
    }

    /// It works on copies: the compiler vectorises only if it knows that the two do not overlap.
    #[inline(always)]
    fn plus(mut self, scale: f32, other: Block) -> Block {
        for lane in 0..LANES {
            self.0[lane] += scale * other.0[lane];
        }
        self
    }
}

/// A table with a column for each label. Its methods are meant to be inlined into `vectorised`.
#[derive(Debug, Clone, Default)]
pub struct Padded {
    blocks_in_row: usize,
    blocks: Vec<Block>,
}

impl Padded {
    pub fn zeros(rows: usize, labels: usize) -> Padded {
        let blocks_in_row = labels.div_ceil(LANES);
        Padded { blocks_in_row, blocks: vec![Block::default(); rows * blocks_in_row] }
    }

    /// Becomes a copy of `table`, in which a row has `labels` cells.
    #[inline(always)]
    pub fn copy_from(&mut self, table: &[f32], labels: usize) {
        self.blocks_in_row = labels.div_ceil(LANES);
        self.blocks.clear();
        self.blocks.resize(table.len() / labels * self.blocks_in_row, Block::default());
        let pieces = table.chunks_exact(labels).flat_map(|row| row.chunks(LANES));
        for (block, piece) in self.blocks.iter_mut().zip(pieces) {
            *block = Block::of(piece);
        }
    }

    #[inline(always)]
    pub fn cell(&mut self, row: usize, label: usize) -> &mut f32 {
        &mut self.blocks[row * self.blocks_in_row + label / LANES].0[label % LANES]
    }

    #[inline(always)]
    pub fn clear_row(&mut self, row: usize) {
        self.blocks[row * self.blocks_in_row..][..self.blocks_in_row].fill(Block::default());
    }

    /// Sets `sum` to the sum of the `whole` rows, and then of the `scaled` ones times their scales.
    #[inline(always)]
    pub fn sum_rows(
        &self,
        whole: &[u32],
        scaled: impl Iterator<Item = (usize, f32)> + Clone,
        sum: &mut [f32],
    ) {
        for (column, piece) in sum.chunks_mut(LANES).enumerate() {
            let (blocks, mut total) = (&self.blocks[..], Block::default());
            for &row in whole {
                total = total.plus(1.0, blocks[row as usize * self.blocks_in_row + column]);
            }
            for (row, scale) in scaled.clone() {
                total = total.plus(scale, blocks[row * self.blocks_in_row + column]);
            }
            piece.copy_from_slice(&total.0[..piece.len()]);
        }
    }

    /// Adds `vector` to the `whole` rows, and then to the `scaled` ones times their scales.
    #[inline(always)]
    pub fn add_to_rows(
        &mut self,
        whole: &[u32],
        scaled: impl Iterator<Item = (usize, f32)> + Clone,
        vector: &[f32],
    ) {
        let (blocks, blocks_in_row) = (&mut self.blocks[..], self.blocks_in_row);
        for (column, piece) in vector.chunks(LANES).enumerate() {
            let piece = Block::of(piece);
            for &row in whole {
                let block = &mut blocks[row as usize * blocks_in_row + column];
                *block = block.plus(1.0, piece);
            }
            for (row, scale) in scaled.clone() {
                let block = &mut blocks[row * blocks_in_row + column];
                *block = block.plus(scale, piece);
            }
        }
    }
}
