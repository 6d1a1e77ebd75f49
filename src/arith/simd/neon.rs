//! Four lanes in pairs of NEON registers, for the [floating-point method](super::floating).
//!
//! Both registers of a pair share their constants, broadcast operands and loop counters. That is
//! modelled to be quicker than two lanes in single registers; `docs/arm.md` has the model.

use std::arch::aarch64::*;
use std::arch::asm;

use super::detect::Detected;
use super::floating::{Doubles, HIGH_ROUNDER, Tuning};
use super::intrinsics;
use crate::Backend;

#[derive(Clone, Copy)]
pub(super) struct Neon(pub(super) Detected);

type Int = [int64x2_t; 2];
type Num = [float64x2_t; 2];

/// Applies an instruction to the first registers of its operands, and to the second.
macro_rules! both {
    ($instruction:expr, $($operand:expr),*) => {
        [$instruction($($operand[0]),*), $instruction($($operand[1]),*)]
    };
}

impl Doubles for Neon {
    const BACKEND: Backend = Backend::Neon;
    const LANES: usize = 4;
    /// What took the fewest cycles in `llvm-mca`'s models of an Apple M1 and a Neoverse V2.
    const TUNING: Tuning =
        Tuning { sums: 4, interleaved: 2, unrolled_limbs: 8, schoolbook_degrees: [48, 28, 20, 12, 8, 8] };

    type Int = Int;
    type Num = Num;
    type Rounding = Self;

    #[inline(never)]
    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        job()
    }

    intrinsics! {
        fn load_int(self, words: &[u64]) -> Int {
            [vld1q_s64(words[..4].as_ptr().cast()), vld1q_s64(words[2..4].as_ptr().cast())]
        }
        fn store_int(self, words: &mut [u64], value: Int) {
            vst1q_s64(words[..4].as_mut_ptr().cast(), value[0]);
            vst1q_s64(words[2..4].as_mut_ptr().cast(), value[1]);
        }
        fn splat_int(self, word: u64) -> Int { [vdupq_n_s64(word as i64); 2] }
        fn add_int(self, a: Int, b: Int) -> Int { both!(vaddq_s64, a, b) }
        fn sub_int(self, a: Int, b: Int) -> Int { both!(vsubq_s64, a, b) }
        fn and(self, a: Int, b: Int) -> Int { both!(vandq_s64, a, b) }
        fn shift(self, a: Int, bits: u32) -> Int { both!(vshlq_s64, a, [vdupq_n_s64(-i64::from(bits)); 2]) }
        fn shift_unsigned(self, a: Int, bits: u32) -> Int { both!(vshlq_s64, a, [vdupq_n_s64(-i64::from(bits)); 2]) }
        fn num(self, limb: Int) -> Num { both!(vcvtq_f64_s64, limb) }
        fn bits(self, a: Num) -> Int { both!(vreinterpretq_s64_f64, a) }

        fn load(self, words: &[u64]) -> Num {
            [vld1q_f64(words[..4].as_ptr().cast()), vld1q_f64(words[2..4].as_ptr().cast())]
        }
        fn store(self, words: &mut [u64], value: Num) {
            vst1q_f64(words[..4].as_mut_ptr().cast(), value[0]);
            vst1q_f64(words[2..4].as_mut_ptr().cast(), value[1]);
        }
        fn constant(self, value: f64) -> Num { [vdupq_n_f64(value); 2] }

        fn zip(self, a: Num, b: Num, count: usize) -> (Num, Num) {
            if count == 2 { ([a[0], b[0]], [a[1], b[1]]) } else { (both!(vzip1q_f64, a, b), both!(vzip2q_f64, a, b)) }
        }

        fn add(self, a: Num, b: Num) -> Num { both!(vaddq_f64, a, b) }
        fn sub(self, a: Num, b: Num) -> Num { both!(vsubq_f64, a, b) }
        fn mul(self, a: Num, b: Num) -> Num { both!(vmulq_f64, a, b) }
        fn add_product(self, c: Num, a: Num, b: Num) -> Num { both!(vfmaq_f64, c, a, b) }
        fn sub_product(self, c: Num, a: Num, b: Num) -> Num { both!(vfmsq_f64, c, a, b) }

        fn nearest_product(self, a: Num, b: Num) -> Num {
            // A fused multiply-add overwrites its addend, so adding a rounder would take a copy too.
            let product = self.mul(a, b);
            both!(vrndnq_f64, product)
        }

        fn high_rounder(self) -> Num {
            // A load leaves the vector pipes free, which copying a register does not.
            static WORDS: [f64; 4] = [HIGH_ROUNDER; 4];
            let (first, second);
            asm!(
                "ldp {:q}, {:q}, [{}]",
                out(vreg) first, out(vreg) second, in(reg) &WORDS,
                options(readonly, nostack, preserves_flags),
            );
            [first, second]
        }

        fn copy(self, a: &mut Num) -> Num {
            // Since `a` seems to change, the compiler cannot swap the two and copy back in every round.
            let (first, second);
            asm!(
                "mov {0:v}.16b, {2:v}.16b",
                "mov {1:v}.16b, {3:v}.16b",
                out(vreg) first, out(vreg) second, inout(vreg) a[0], inout(vreg) a[1],
                options(nomem, nostack, preserves_flags),
            );
            [first, second]
        }

        fn in_order(self, a: Int) -> Int {
            // The compiler would start all the products of a loop at once, and run out of registers.
            let [mut first, mut second] = a;
            asm!("/* {:v} {:v} */", inout(vreg) first, inout(vreg) second, options(nomem, nostack, preserves_flags));
            [first, second]
        }
    }
}
