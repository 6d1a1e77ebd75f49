//! The candidate traces as a sum of four sets.
//!
//! The exact residues give `t = t₀ + mu`. With `M` the product of the Atkin moduli, `u` is a constant,
//! plus one term `eᵢtᵢ` for each Atkin prime (`eᵢ` vanishes modulo the others), plus a multiple of `M`.
//! Each of those choices goes to one of four sets, so that the sets are about equally large.
//! An Atkin prime allows `−tᵢ` with `tᵢ`, so three of the sets are symmetric and only their halves
//! are listed.

use rug::Integer;
use rug::ops::RemRounding;

use crate::count::knowledge::Selection;

/// Every candidate is `base + modulus·u`, with `u = ±(a ± b) + c ± d` for one `a`, `b`, `c`, `d` of
/// each list.
pub(super) struct Sums {
    pub(super) base: Integer,
    pub(super) modulus: Integer,
    /// `a` and `b`, none negative.
    pub(super) babies: [Vec<i128>; 2],
    /// `c`, and `d`, which is not negative.
    pub(super) giants: [Vec<i128>; 2],
}

impl Sums {
    /// For traces up to `bound` in size and at most about `capacity` babies. The selection spans
    /// under 120 bits.
    pub(super) fn new(selection: &Selection<'_>, bound: &Integer, capacity: f64) -> Self {
        let (mut base, mut modulus) = (Integer::new(), Integer::from(1));
        for residue in &selection.exact {
            let small = Integer::from(residue.modulus);
            let inverse = modulus.clone().invert(&small).expect("the primes are distinct");
            base += ((residue.traces[0] - base.clone()) * inverse).rem_euc(&small) * &modulus;
            modulus *= small;
        }
        let product: Integer = selection.sets.iter().map(|residue| Integer::from(residue.modulus)).product();
        let wide = |value: Integer| value.to_i128().expect("the span is under 120 bits");
        let period = wide(product.clone());
        let centre = |value: i128| (value + period / 2).rem_euclid(period) - period / 2;
        let inverse = modulus.clone().invert(&product).unwrap_or_default();

        // The log₂ of the size that each set may still grow by.
        let babies = ((selection.candidates + 1.0) / 2.0).min(capacity.log2()).min(selection.candidates);
        let giants = selection.candidates - babies;
        let mut room = [babies / 2.0, babies / 2.0, giants / 2.0, giants / 2.0];
        let mut sets =
            [vec![0], vec![0], vec![centre(wide((-base.clone() * &inverse).rem_euc(&product)))], vec![0]];
        let mut residues = selection.sets.clone();
        residues.sort_by_key(|residue| std::cmp::Reverse(residue.traces.len()));
        for residue in residues {
            let others = Integer::from(&product / residue.modulus);
            let unit = others.clone().invert(&residue.modulus.into()).expect("the primes are distinct")
                * others
                * &inverse;
            let signed =
                residue.traces.iter().flat_map(|&trace| [trace, (residue.modulus - trace) % residue.modulus]);
            let mut terms: Vec<i128> =
                signed.map(|trace| wide(Integer::from(&unit * trace) % &product)).collect();
            terms.sort_unstable();
            terms.dedup();
            let bits = (terms.len() as f64).log2();
            // The giants take what would overfill the table.
            let first = if room[0] + room[1] >= bits - 0.5 { 0 } else { 2 };
            let place = (first..4).max_by(|&i, &j| room[i].total_cmp(&room[j])).unwrap_or(first);
            room[place] -= bits;
            sets[place] =
                sets[place].iter().flat_map(|sum| terms.iter().map(move |term| centre(sum + term))).collect();
        }

        // The multiple of M lies in [−reach, reach]. Write it in digits centred on zero, with odd radices.
        let overshoot: i128 = sets.iter().map(|set| set.iter().map(|sum| sum.abs()).max().unwrap_or(0)).sum();
        let reach = (wide((Integer::from(bound + &base) / &modulus) + 1u32) + overshoot) / period;
        let (mut unit, mut carried) = (1, 0.0);
        for place in [0, 1, 3, 2] {
            let needed = (reach - unit / 2 + unit - 1).max(0) / unit;
            let fair = if place == 0 { room[0].min(room[0] + room[1]) } else { room[place] + carried };
            let digit = if place == 2 { needed } else { ((fair.exp2() / 2.0) as i128).min(needed) };
            carried += room[place] - ((2 * digit + 1) as f64).log2();
            sets[place] = sets[place]
                .iter()
                .flat_map(|sum| (-digit..=digit).map(move |k| sum + k * unit * period))
                .collect();
            unit *= 2 * digit + 1;
        }
        let [a, b, c, d] = sets;
        let half = |set: Vec<i128>| set.into_iter().filter(|&sum| sum >= 0).collect();
        Self { base, modulus, babies: [half(a), half(b)], giants: [c, half(d)] }
    }
}
