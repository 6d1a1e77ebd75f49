//! A few words in each row of a strided matrix, with one bounds check for all the rows.

/// The first `width` words of each of `rows` rows, `stride` apart.
#[derive(Clone, Copy)]
pub(in crate::arith) struct Column<W> {
    words: W,
    stride: usize,
    rows: usize,
    width: usize,
}

impl<W: AsRef<[u64]>> Column<W> {
    #[inline(always)]
    pub(in crate::arith) fn new(words: W, stride: usize, rows: usize, width: usize) -> Self {
        let end = (rows.max(1) as u128 - 1) * stride as u128 + width as u128;
        assert!(end <= words.as_ref().len() as u128);
        Self { words, stride, rows, width }
    }

    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    #[inline(always)]
    pub(in crate::arith) fn width(&self) -> usize {
        self.width
    }
}

impl<'a> Column<&'a [u64]> {
    #[inline(always)]
    pub(in crate::arith) fn row(&self, index: usize) -> &'a [u64] {
        assert!(index < self.rows);
        // SAFETY: `new` checked that the last row ends within the slice.
        unsafe { std::slice::from_raw_parts(self.words.as_ptr().add(index * self.stride), self.width) }
    }
}

impl Column<&mut [u64]> {
    #[inline(always)]
    pub(in crate::arith) fn row(&mut self, index: usize) -> &mut [u64] {
        assert!(index < self.rows);
        // SAFETY: `new` checked that the last row ends within the slice, which stays borrowed.
        unsafe {
            std::slice::from_raw_parts_mut(self.words.as_mut_ptr().add(index * self.stride), self.width)
        }
    }
}
