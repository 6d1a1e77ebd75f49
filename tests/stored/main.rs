//! Caches and checkpoints that were changed and then given a right checksum.

mod resealed;

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use sea::Options;
use sea::fricke::{Cache, Family};

const COUNT: &str = include_str!("../../fixtures/checkpoint-records.txt");
const SEARCH: &str = concat!(
    include_str!("../../fixtures/search-checkpoint-v1/job.sea"),
    include_str!("../../fixtures/search-checkpoint-v1/from-0-by-1.sea")
);

/// The words of the cache files of `U`, `𝒜`, `ℬ` and `Eta` at a few levels.
static CACHE_FILES: LazyLock<Vec<Vec<u64>>> = LazyLock::new(|| {
    let dir = tempfile::tempdir().unwrap();
    let mut options = Options::default();
    options.cache_dir = Some(dir.path().into());
    let cache = Cache::new(&options).unwrap();
    cache.build(&[Family::U, Family::A, Family::B], &[3, 5, 7, 11, 13]).unwrap();
    cache.build(&[Family::Eta], &[5, 7, 11, 13]).unwrap();
    let mut files: Vec<Vec<u8>> =
        dir.path().read_dir().unwrap().map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).collect();
    files.sort();
    files
        .iter()
        .map(|file| file.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect())
        .collect()
});

fn bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// Small numbers, those at the edges of words, and any.
fn number() -> impl Strategy<Value = u64> {
    let edges = [(1 << 31) - 1, 1 << 31, (1 << 32) - 5, 3u64.pow(20), 1 << 32, 1 << 63, u64::MAX];
    prop_oneof![0..30u64, select(edges.to_vec()), any::<u64>()]
}

/// A change at one place of a list of words or lines.
#[derive(Clone, Debug)]
enum Edit {
    Set(u64),
    Remove,
    Repeat,
}

fn edits() -> impl Strategy<Value = Vec<(Index, Edit)>> {
    let edit =
        prop_oneof![4 => number().prop_map(Edit::Set), 1 => Just(Edit::Remove), 1 => Just(Edit::Repeat)];
    prop::collection::vec((any::<Index>(), edit), 1..4)
}

fn edited<T: Clone>(mut items: Vec<T>, edits: &[(Index, Edit)], set: impl Fn(&T, u64) -> T) -> Vec<T> {
    for (place, edit) in edits {
        let place = place.index(items.len());
        match *edit {
            Edit::Set(number) => items[place] = set(&items[place], number),
            Edit::Remove => drop(items.remove(place)),
            Edit::Repeat => items.insert(place, items[place].clone()),
        }
    }
    items
}

/// `text` after edits to its lines, of which a number replaces the last word.
fn edited_text(text: &str, edits: &[(Index, Edit)]) -> Vec<u8> {
    let set = |line: &String, number| format!("{} {number}", line.rsplit_once(' ').unwrap_or_default().0);
    (edited(text.lines().map(String::from).collect(), edits, set).join("\n") + "\n").into()
}

#[test]
fn unchanged_files_are_believed() {
    assert_eq!(CACHE_FILES.iter().filter(|file| resealed::cache(&bytes(file))).count(), 19);
    assert!(resealed::checkpoint(COUNT.as_bytes()));
    assert_eq!(resealed::search_checkpoint(SEARCH.as_bytes()), Some(21));
}

#[test]
fn the_rows_of_another_level_are_not_believed() {
    for file in CACHE_FILES.iter() {
        let mut file = file.clone();
        file[3] = if file[3] == 5 { 7 } else { 5 };
        assert!(!resealed::cache(&bytes(&file)));
    }
}

#[test]
fn a_modulus_past_a_word_is_not_believed() {
    let (job, _) = COUNT.split_once("\n\n").unwrap();
    let record = format!("{job}\n\nell 2\nkind schoof\nmodulus 4294967296\ntraces 1\nnanoseconds 1\ncrc32\n");
    assert!(resealed::checkpoint(record.as_bytes()));
}

#[test]
fn a_record_of_more_candidates_than_any_holds_is_not_believed() {
    let record = SEARCH.replace("length 117\nhits 21 116", "length 5000\nhits none");
    assert_eq!(resealed::search_checkpoint(record.as_bytes()), Some(21));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_changed_cache_file_has_the_shape_of_its_level_or_is_made_again(file: Index, edits in edits()) {
        resealed::cache(&bytes(&edited(file.get(&CACHE_FILES).clone(), &edits, |_, number| number)));
    }

    #[test]
    fn a_changed_checkpoint_gives_the_right_order_or_none(edits in edits()) {
        resealed::checkpoint(&edited_text(COUNT, &edits));
    }

    #[test]
    fn a_changed_search_gives_a_true_hit_or_is_refused(edits in edits()) {
        resealed::search_checkpoint(&edited_text(SEARCH, &edits));
    }
}
