//! Rows of words that start on cache lines.

/// Words in a cache line, and in the widest vector.
pub(crate) const LINE: usize = 8;

/// A zeroed matrix of words. Each row starts on a cache line and is followed by at least one
/// line of padding, so that a whole vector can be read or written at any column.
pub(crate) struct Rows {
    words: Vec<u64>,
    start: usize,
    stride: usize,
    rows: usize,
}

impl Rows {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        // An odd number of lines spreads a column over all the sets of a cache.
        let stride = ((columns.div_ceil(LINE) + 1) | 1) * LINE;
        let words = vec![0u64; rows * stride + LINE - 1];
        super::prefer_huge_pages(&words);
        let start = words.as_ptr().align_offset(8 * LINE).min(LINE - 1);
        Self { words, start, stride, rows }
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// Row `index` with its padding.
    #[inline]
    pub(crate) fn row(&self, index: usize) -> &[u64] {
        &self.words[self.start + index * self.stride..][..self.stride]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.words[self.start + index * self.stride..][..self.stride]
    }

    /// All the words from row `index` on.
    #[inline]
    pub(crate) fn tail(&self, index: usize) -> &[u64] {
        &self.words[self.start + index * self.stride..]
    }

    #[inline]
    pub(crate) fn tail_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.words[self.start + index * self.stride..]
    }

    /// The rows from `index` on, as a kernel reads them.
    pub(crate) fn from(&self, index: usize) -> super::Strided<'_> {
        super::Strided { words: self.tail(index), stride: self.stride }
    }

    /// The rows from `index` on, as a kernel writes them.
    pub(crate) fn onto(&mut self, index: usize) -> (&mut [u64], usize) {
        (&mut self.words[self.start + index * self.stride..], self.stride)
    }
}

impl Clone for Rows {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.rows, self.stride - LINE);
        let size = self.rows * self.stride;
        copy.tail_mut(0)[..size].copy_from_slice(&self.tail(0)[..size]);
        copy
    }
}
