//! Four lanes of AVX2, multiplied exactly by fused multiply-adds on doubles.
//!
//! Residues are signed doubles. Adding and subtracting `ROUNDER` rounds to an integer, and the
//! mantissa of `ROUNDER + x` holds the integer `x`, for `|x| < 2⁵¹`.

use std::arch::x86_64::*;

use super::{Detected, Lanes, Modulus, Multiplier, intrinsics};
use crate::Backend;
use crate::arith::{PRIME_BITS, Prime};

#[derive(Clone, Copy)]
pub(super) struct Avx2(pub(super) Detected);

const ROUNDER: f64 = (3u64 << 51) as f64;
/// Rounds a product below 2¹⁰¹ to a multiple of 2⁵⁰.
const HIGH_ROUNDER: f64 = ROUNDER * (1u64 << 50) as f64;

/// The bit patterns of rounded halves, added as integers, and how many rounders they include.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    low: __m256i,
    high: __m256i,
    terms: u64,
}

impl Avx2 {
    intrinsics! {
        fn constant(self, value: f64) -> __m256d {
            _mm256_set1_pd(value)
        }

        fn nearest_product(self, a: __m256d, b: __m256d) -> __m256d {
            _mm256_sub_pd(_mm256_fmadd_pd(a, b, self.constant(ROUNDER)), self.constant(ROUNDER))
        }

        // A double below 2⁵³ that is congruent to 0 ≤ wide < 2⁶⁰.
        fn narrow(self, wide: __m256i, m: &Modulus<__m256d>) -> __m256d {
            let low = self.num(self.and(wide, self.splat_int((1 << PRIME_BITS) - 1)));
            _mm256_fmadd_pd(self.num(_mm256_srli_epi64::<{ PRIME_BITS as i32 }>(wide)), m.gap, low)
        }
    }
}

impl Lanes for Avx2 {
    const BACKEND: Backend = Backend::Avx2;
    const LANES: usize = 4;
    const LIMB_BITS: u32 = 50;
    const RADIX_BITS: u32 = 0;
    const FLOATING: bool = true;
    const SUMS: usize = 4;
    const SHORT_TERMS: usize = 8;
    const INTERLEAVED: usize = 4;
    const VECTORS: usize = 10;
    const UNROLLED_LIMBS: usize = 8;
    const SCHOOLBOOK_DEGREES: [usize; 6] = [48, 28, 20, 14, 12, 10];

    type Int = __m256i;
    type Num = __m256d;
    type Sum = Sum;
    /// The rest, and `HIGH_ROUNDER` plus the sum rounded to a multiple of 2⁵⁰. A term is below 2⁹⁸, so
    /// eight keep the first within 2⁵³ and the second within its binade.
    type Short = (__m256d, __m256d);

    #[inline(always)]
    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        // SAFETY: `self` proves that the CPU has these instructions.
        unsafe { enabled(job) }
    }

    fn encode(value: u64) -> u64 {
        (value as i64 as f64).to_bits()
    }

    fn encode_residue(value: u64, prime: &Prime) -> u64 {
        Self::encode(if 2 * value > prime.m { value.wrapping_sub(prime.m) } else { value })
    }

    fn decode(word: u64, prime: &Prime) -> u64 {
        super::decode_integer((f64::from_bits(word) as i64 + prime.m as i64) as u64, prime)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256d {
        self.constant(f64::from_bits(word))
    }

    #[inline(always)]
    fn unzip(self, a: __m256d, b: __m256d, count: usize) -> (__m256d, __m256d) {
        self.zip(a, b, count)
    }

    #[inline(always)]
    fn settle(self, a: __m256d, m: &Modulus<__m256d>) -> __m256d {
        self.fold(a, m.four, m)
    }

    #[inline(always)]
    fn modulus(self, prime: &Prime) -> Modulus<__m256d> {
        let once = self.constant(prime.m as i64 as f64);
        let gap = self.sub(self.constant((1u64 << PRIME_BITS) as f64), once, once);
        // Signed residues need no multiple of m to keep a difference positive.
        Modulus { once, twice: once, four: once, helper: self.constant(prime.reciprocal), gap }
    }

    #[inline(always)]
    fn zero_sum(self) -> Sum {
        Sum { low: self.splat_int(0), high: self.splat_int(0), terms: 0 }
    }

    #[inline(always)]
    fn start_short(self, earlier: __m256d) -> Self::Short {
        (earlier, self.constant(HIGH_ROUNDER))
    }

    #[inline(always)]
    fn round_off(self, sum: __m256d, bits: u32) -> __m256d {
        self.nearest_product(sum, self.constant(1.0 / (1u128 << (Self::LIMB_BITS + bits)) as f64))
    }

    #[inline(always)]
    fn split(self, sum: Sum) -> (__m256i, __m256i) {
        (
            self.sub_int(sum.low, self.splat_int(ROUNDER.to_bits().wrapping_mul(sum.terms))),
            self.sub_int(sum.high, self.splat_int(HIGH_ROUNDER.to_bits().wrapping_mul(sum.terms))),
        )
    }

    intrinsics! {
        fn load_int(self, words: &[u64]) -> __m256i {
            _mm256_loadu_si256(words[..4].as_ptr().cast())
        }

        fn store_int(self, words: &mut [u64], value: __m256i) {
            _mm256_storeu_si256(words[..4].as_mut_ptr().cast(), value)
        }

        fn splat_int(self, word: u64) -> __m256i {
            _mm256_set1_epi64x(word as i64)
        }

        fn add_int(self, a: __m256i, b: __m256i) -> __m256i {
            _mm256_add_epi64(a, b)
        }

        fn sub_int(self, a: __m256i, b: __m256i) -> __m256i {
            _mm256_sub_epi64(a, b)
        }

        fn and(self, a: __m256i, b: __m256i) -> __m256i {
            _mm256_and_si256(a, b)
        }

        fn shift(self, a: __m256i, bits: u32) -> __m256i {
            // AVX2 shifts 64-bit lanes only logically, so move the range up by 2⁶³ and back.
            let raised = _mm256_xor_si256(a, self.splat_int(1 << 63));
            self.sub_int(_mm256_srlv_epi64(raised, self.splat_int(bits.into())), self.splat_int(1 << (63 - bits)))
        }

        fn num(self, limb: __m256i) -> __m256d {
            let biased = _mm256_or_si256(limb, self.splat_int(ROUNDER.to_bits()));
            _mm256_sub_pd(_mm256_castsi256_pd(biased), self.constant(ROUNDER))
        }

        fn load(self, words: &[u64]) -> __m256d {
            _mm256_loadu_pd(words[..4].as_ptr().cast())
        }

        fn load_blocks(self, words: &[u64], count: usize) -> __m256d {
            if count == 2 {
                _mm256_permute4x64_pd::<0x50>(_mm256_castpd128_pd256(_mm_loadu_pd(words[..2].as_ptr().cast())))
            } else {
                self.load(words)
            }
        }

        fn store(self, words: &mut [u64], value: __m256d) {
            _mm256_storeu_pd(words[..4].as_mut_ptr().cast(), value)
        }

        fn zip(self, a: __m256d, b: __m256d, count: usize) -> (__m256d, __m256d) {
            if count == 2 {
                (_mm256_permute2f128_pd::<0x20>(a, b), _mm256_permute2f128_pd::<0x31>(a, b))
            } else {
                (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b))
            }
        }

        fn add(self, a: __m256d, b: __m256d) -> __m256d {
            _mm256_add_pd(a, b)
        }

        fn sub(self, a: __m256d, b: __m256d, _bound: __m256d) -> __m256d {
            _mm256_sub_pd(a, b)
        }

        fn fold(self, a: __m256d, _bound: __m256d, m: &Modulus<__m256d>) -> __m256d {
            _mm256_fnmadd_pd(self.nearest_product(a, m.helper), m.once, a)
        }

        fn multiplier(self, value: __m256d, m: &Modulus<__m256d>) -> Multiplier<__m256d> {
            Multiplier { value, companion: _mm256_mul_pd(value, m.helper) }
        }

        fn mul(self, a: __m256d, b: Multiplier<__m256d>, m: &Modulus<__m256d>) -> __m256d {
            // |ab/m| ≤ 4m < 2⁵¹, and two roundings of 2⁻⁵³ move it by under 1/2. So the quotient
            // is within 1 of ab/m, and the remainder, which is exact, within m.
            let high = _mm256_mul_pd(a, b.value);
            let low = _mm256_fmsub_pd(a, b.value, high);
            _mm256_add_pd(_mm256_fnmadd_pd(self.nearest_product(a, b.companion), m.once, high), low)
        }

        fn mac(self, sum: Sum, a: __m256d, b: __m256d) -> Sum {
            // HIGH_ROUNDER + ROUNDER is a multiple of 2⁵⁰, so the subtraction is exact.
            let high = _mm256_fmadd_pd(a, b, self.constant(HIGH_ROUNDER));
            let low = _mm256_fmadd_pd(a, b, _mm256_sub_pd(self.constant(HIGH_ROUNDER + ROUNDER), high));
            Sum {
                low: self.add_int(sum.low, _mm256_castpd_si256(low)),
                high: self.add_int(sum.high, _mm256_castpd_si256(high)),
                terms: sum.terms + 1,
            }
        }

        fn mac_short(self, sum: Self::Short, limb: __m256d, weight: __m256d) -> Self::Short {
            let high = _mm256_fmadd_pd(limb, weight, sum.1);
            (_mm256_add_pd(sum.0, _mm256_fmadd_pd(limb, weight, _mm256_sub_pd(sum.1, high))), high)
        }

        fn reduce_short(self, sum: Self::Short, m: &Modulus<__m256d>) -> __m256d {
            // The quotient is within 2⁵², so it is rounded to an even number, and errs by at most 2.
            let (high, rounder) = (_mm256_sub_pd(sum.1, self.constant(HIGH_ROUNDER)), self.constant(2.0 * ROUNDER));
            let quotient = _mm256_sub_pd(_mm256_fmadd_pd(high, m.helper, rounder), rounder);
            self.settle(_mm256_add_pd(_mm256_fnmadd_pd(quotient, m.once, high), sum.0), m)
        }

        fn mac_high(self, sum: __m256d, a: __m256d, b: __m256d) -> __m256d {
            _mm256_fmadd_pd(a, b, sum)
        }

        fn reduce(self, sum: Sum, m: &Modulus<__m256d>) -> __m256d {
            // Each half of a term is within 2⁴⁹. Add 2⁴⁹ a term to both, and take its worth,
            // `gap`, off again. A unit of the high half is worth 2⁵⁰, that is 2·gap.
            let (low, high) = self.split(sum);
            let raise = self.splat_int(sum.terms << PRIME_BITS);
            let terms = self.constant(sum.terms as i64 as f64);
            let low = _mm256_fnmadd_pd(terms, m.gap, self.narrow(self.add_int(low, raise), m));
            let high = _mm256_fnmadd_pd(terms, m.gap, self.narrow(self.add_int(high, raise), m));
            self.settle(self.add(low, self.mul(high, self.multiplier(self.add(m.gap, m.gap), m), m)), m)
        }
    }
}
