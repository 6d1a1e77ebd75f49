//! The name and the bytes of a cache file.
//!
//! The file is little-endian 64-bit words: magic, version, family, level, number of rows, the
//! denominator, every coefficient, and the CRC-32 of all that. An integer is a word `2n + sign`
//! and `n` limbs, so reading one is a copy. Every later version keeps the magic, the version and
//! the checksum where they are, so that a newer file is told from a damaged one.
//!
//! A right checksum shows only that the file is as it was written, so its shape is checked too.

use rug::Integer;
use rug::integer::Order;

use crate::fricke::{Family, Polynomial};

const MAGIC: u64 = u64::from_le_bytes(*b"SEAFRICK");
const VERSION: u64 = 1;
const EXTENSION: &str = ".fricke";

/// A family's place here is its code in the file, so this list only ever grows at the end.
const FAMILIES: [Family; 9] = [
    Family::U,
    Family::V,
    Family::W,
    Family::A,
    Family::B,
    Family::E4,
    Family::E6,
    Family::Delta,
    Family::Eta,
];

/// Why some bytes are not the polynomial that was asked for.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Unreadable {
    #[error("it is damaged")]
    Damaged,
    #[error("it was written by a newer sea, in format {0}")]
    Newer(u64),
}

fn code(family: Family) -> usize {
    FAMILIES.iter().position(|&known| known == family).expect("every family is listed")
}

pub(super) fn file_name(family: Family, level: u32) -> String {
    format!("{family}-{level}{EXTENSION}")
}

/// The inverse of [`file_name`].
pub(super) fn parse_file_name(name: &str) -> Option<(Family, u32)> {
    let (family, level) = name.strip_suffix(EXTENSION)?.split_once('-')?;
    let family = family.parse().ok()?;
    let level = level.parse().ok()?;
    (file_name(family, level) == name).then_some((family, level))
}

fn integers(polynomial: &Polynomial) -> impl Iterator<Item = &Integer> {
    std::iter::once(&polynomial.denominator).chain(polynomial.rows.iter().flatten())
}

/// The length of [`encode`]'s result.
pub(super) fn size(polynomial: &Polynomial) -> usize {
    8 * (6 + integers(polynomial).map(|integer| 1 + integer.significant_digits::<u64>()).sum::<usize>())
}

pub(super) fn encode(polynomial: &Polynomial) -> Vec<u8> {
    let Polynomial { family, level, rows, .. } = polynomial;
    let mut bytes = Vec::with_capacity(size(polynomial));
    let header = [MAGIC, VERSION, code(*family) as u64, u64::from(*level), rows.len() as u64];
    bytes.extend(header.map(u64::to_le_bytes).as_flattened());
    for integer in integers(polynomial) {
        let limbs = integer.to_digits::<u64>(Order::Lsf);
        bytes.extend((2 * limbs.len() as u64 + u64::from(integer.is_negative())).to_le_bytes());
        limbs.iter().for_each(|limb| bytes.extend(limb.to_le_bytes()));
    }
    seal(bytes)
}

fn seal(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(u64::from(crc32fast::hash(&bytes)).to_le_bytes());
    bytes
}

pub(super) fn decode(bytes: &[u8], family: Family, level: u32) -> Result<Polynomial, Unreadable> {
    match unseal(bytes) {
        Some((VERSION, mut words)) => words.polynomial(family, level).ok_or(Unreadable::Damaged),
        Some((version, _)) if version > VERSION => Err(Unreadable::Newer(version)),
        _ => Err(Unreadable::Damaged),
    }
}

/// Whether `bytes` are an intact file of a later version.
pub(super) fn is_newer(bytes: &[u8]) -> bool {
    unseal(bytes).is_some_and(|(version, _)| version > VERSION)
}

/// The version and the words after it, if the checksum holds.
fn unseal(bytes: &[u8]) -> Option<(u64, Words<'_>)> {
    let (body, checksum) = bytes.split_last_chunk()?;
    let (rest, odd_bytes) = body.as_chunks();
    let mut words = Words { rest, limbs: Vec::new() };
    let intact = odd_bytes.is_empty() && u64::from_le_bytes(*checksum) == u64::from(crc32fast::hash(body));
    (intact && words.word()? == MAGIC).then_some((words.word()?, words))
}

/// The unread part of a file.
struct Words<'a> {
    rest: &'a [[u8; 8]],
    /// GMP imports aligned words by `memcpy`, but bytes one at a time.
    limbs: Vec<u64>,
}

impl Words<'_> {
    fn word(&mut self) -> Option<u64> {
        self.rest.split_off_first().copied().map(u64::from_le_bytes)
    }

    fn integer(&mut self) -> Option<Integer> {
        let head = self.word()?;
        let limbs = self.rest.split_off(..usize::try_from(head / 2).ok()?)?;
        self.limbs.clear();
        self.limbs.extend(limbs.iter().copied().map(u64::from_le_bytes));
        let magnitude = Integer::from_digits(&self.limbs, Order::Lsf);
        Some(if head % 2 == 1 { -magnitude } else { magnitude })
    }

    fn polynomial(&mut self, family: Family, level: u32) -> Option<Polynomial> {
        if [self.word()?, self.word()?] != [code(family) as u64, u64::from(level)] || !family.has_level(level)
        {
            return None;
        }
        let row_count = usize::try_from(self.word()?).ok()?;
        if row_count != family.degree(level) + 1 {
            return None;
        }
        let denominator = self.integer().filter(|found| is_possible_denominator(found, level))?;
        let rows = (0..row_count)
            .map(|row| (0..family.row_len(level, row)).map(|_| self.integer()).collect())
            .collect::<Option<Vec<Vec<Integer>>>>()?;
        let leads_rightly = family.is_numerator() || rows[0][0] == denominator;
        (self.rest.is_empty() && leads_rightly).then_some(Polynomial { family, level, rows, denominator })
    }
}

/// Whether `denominator` divides a power of `6·level`. A count inverts it modulo any other prime.
fn is_possible_denominator(denominator: &Integer, level: u32) -> bool {
    let exponent = Integer::from(denominator.significant_bits());
    *denominator > 0
        && (Integer::from(level) * 6u32).pow_mod(&exponent, denominator).is_ok_and(|rest| rest == 0)
}

/// A file as some later version might write it.
#[cfg(test)]
pub(super) fn newer_file() -> Vec<u8> {
    seal([MAGIC, VERSION + 1, 42].map(u64::to_le_bytes).concat())
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::fricke::store::tests::u5;

    #[test]
    fn random_polynomials_of_every_family_come_back_unchanged() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut integer = || {
            let limbs: Vec<u64> = (0..rng.random_range(0..5)).map(|_| rng.random()).collect();
            Integer::from_digits(&limbs, Order::Lsf) * [1, -1][rng.random_range(0..2)]
        };
        for family in FAMILIES {
            let row = |row| (0..family.row_len(13, row)).map(|_| integer()).collect();
            let mut rows: Vec<Vec<Integer>> = (0..=family.degree(13)).map(row).collect();
            rows[0][0] = 27.into();
            let polynomial = Polynomial { family, level: 13, rows, denominator: 27.into() };
            let bytes = encode(&polynomial);
            assert_eq!(bytes.len(), size(&polynomial));
            assert_eq!(decode(&bytes, family, 13), Ok(polynomial));
            assert_eq!(parse_file_name(&file_name(family, 13)), Some((family, 13)));
        }
    }

    #[test]
    fn every_flipped_bit_truncation_and_wrong_name_is_noticed() {
        let bytes = encode(&u5());
        for bit in 0..8 * bytes.len() {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(decode(&flipped, Family::U, 5), Err(Unreadable::Damaged), "bit {bit}");
            assert_eq!(decode(&bytes[..bit / 8], Family::U, 5), Err(Unreadable::Damaged), "bit {bit}");
        }
        assert_eq!(decode(&bytes, Family::U, 7), Err(Unreadable::Damaged));
        assert_eq!(decode(&bytes, Family::V, 5), Err(Unreadable::Damaged));
    }

    #[test]
    fn a_shape_that_no_polynomial_has_is_damage_under_a_right_checksum() {
        let changes: [fn(&mut Polynomial); 7] = [
            |u| u.rows.truncate(6),
            |u| u.rows.push(vec![1.into()]),
            |u| u.level = 7,
            |u| u.level = 0,
            |u| u.rows[0][0] = 0.into(),
            |u| (u.rows[0][0], u.denominator) = (0.into(), 0.into()),
            |u| (u.rows[0][0], u.denominator) = (1009.into(), 1009.into()),
        ];
        for (index, change) in changes.into_iter().enumerate() {
            let mut wrong = u5();
            change(&mut wrong);
            assert_eq!(decode(&encode(&wrong), Family::U, wrong.level), Err(Unreadable::Damaged), "{index}");
        }
    }

    #[test]
    fn absurd_lengths_under_a_right_checksum_allocate_nothing() {
        for (rows, head) in [(u64::MAX, 2), (7, u64::MAX - 1), (0, 2)] {
            let bytes = seal([MAGIC, VERSION, 0, 5, rows, head, 1].map(u64::to_le_bytes).concat());
            assert_eq!(decode(&bytes, Family::U, 5), Err(Unreadable::Damaged));
        }
    }
}
