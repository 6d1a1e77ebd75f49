use std::path::Path;
use std::sync::mpsc::Receiver;

use super::*;

/// `U₅ = X⁶ + 20AX⁴ + 160BX³ − 80A²X² − 128ABX − 80B²`, as in Morain's paper.
pub(super) fn u5() -> Polynomial {
    let rows: [&[i32]; 7] = [&[1], &[], &[20], &[160], &[-80], &[-128], &[-80, 0]];
    let rows = rows.iter().map(|row| row.iter().map(|&c| c.into()).collect()).collect();
    Polynomial { family: Family::U, level: 5, rows, denominator: 1.into() }
}

fn at_level(level: u32) -> Polynomial {
    Polynomial { level, ..u5() }
}

fn store_in(dir: &Path) -> (Store, Options, Receiver<String>) {
    let (mut options, warnings) = durable::watched_options();
    options.cache_dir = Some(dir.into());
    (Store::new(&options).unwrap(), options, warnings)
}

#[test]
fn the_sample_of_version_1_opens() {
    let (store, options, _warnings) =
        store_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/cache-v1"));
    assert_eq!(store.levels(Family::U), [5].into());
    assert_eq!(store.load(Family::U, 5, &options), Some(u5()));
}

#[test]
fn a_damaged_file_warns_and_is_replaced() {
    let parent = tempfile::tempdir().unwrap();
    let (store, options, warnings) = store_in(&parent.path().join("new/cache"));
    assert_eq!(store.load(Family::U, 5, &options), None);
    store.save(&u5(), &options);
    assert_eq!(warnings.try_iter().count(), 0);

    fs::write(store.path(Family::U, 5), "").unwrap();
    assert_eq!(store.load(Family::U, 5, &options), None);
    assert!(warnings.try_recv().unwrap().contains("U-5.fricke: it is damaged"));
    assert!(store.levels(Family::U).is_empty());
    store.save(&u5(), &options);
    assert_eq!(store.load(Family::U, 5, &options), Some(u5()));
}

#[test]
fn a_newer_file_is_left_alone() {
    let dir = tempfile::tempdir().unwrap();
    let (store, options, warnings) = store_in(dir.path());
    fs::write(store.path(Family::U, 5), format::newer_file()).unwrap();
    assert_eq!(store.load(Family::U, 5, &options), None);
    assert!(warnings.try_recv().unwrap().contains("newer sea"));
    store.save(&u5(), &options);
    assert_eq!(fs::read(store.path(Family::U, 5)).unwrap(), format::newer_file());
}

#[test]
fn an_unwritable_folder_warns_once_and_has_no_room() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (store, options, warnings) = store_in(&file.path().join("cache"));
    for level in [5, 7] {
        assert_eq!(store.load(Family::U, level, &options), None);
        store.save(&at_level(level), &options);
    }
    assert_eq!((warnings.try_iter().count(), store.room()), (1, 0));
}

#[test]
fn the_limit_counts_the_files_of_other_processes_and_evicts_nothing() {
    let dir = tempfile::tempdir().unwrap();
    let (_, mut options, warnings) = store_in(dir.path());
    options.cache_limit = 2 * format::size(&u5()) as u64 + 7;
    let [one, other] = [(); 2].map(|()| Store::new(&options).unwrap());
    assert_eq!(one.room(), options.cache_limit);
    other.save(&at_level(5), &options);
    one.save(&at_level(7), &options);
    one.save(&at_level(11), &options);
    assert_eq!((one.levels(Family::U), one.room()), ([5, 7].into(), 7));
    assert!(one.levels(Family::A).is_empty());
    assert_eq!(one.write(&at_level(7)).unwrap(), Written::Stored, "a replacement needs no more room");
    assert_eq!(warnings.try_iter().count(), 0);
}

#[test]
fn readers_never_see_half_a_file() {
    let dir = tempfile::tempdir().unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let (store, options, warnings) = store_in(dir.path());
                for _ in 0..50 {
                    store.save(&u5(), &options);
                    assert_eq!(store.load(Family::U, 5, &options), Some(u5()));
                }
                assert_eq!(warnings.try_iter().count(), 0);
            });
        }
    });
}

#[test]
fn clear_removes_only_the_files_of_the_cache() {
    let dir = tempfile::tempdir().unwrap();
    let (store, options, _warnings) = store_in(dir.path());
    store.save(&u5(), &options);
    durable::stage(dir.path(), b"killed midway").unwrap().keep().unwrap();
    let mut others = vec!["U-05.fricke", "U-5.fricke.bak", "X-5.fricke", "notes.tmp"];
    others.iter().for_each(|name| fs::write(dir.path().join(name), "mine").unwrap());
    others.insert(2, "U-7.fricke");
    fs::create_dir(dir.path().join("U-7.fricke")).unwrap();

    let cache = Cache::new(&options).unwrap();
    let entry = CacheEntry { family: Family::U, level: 5, bytes: format::size(&u5()) as u64 };
    assert_eq!(cache.read(Family::U, 5).unwrap(), u5());
    assert_eq!(cache.clear().unwrap(), [entry]);
    assert_eq!(cache.entries().unwrap(), []);
    let mut left: Vec<_> =
        fs::read_dir(dir.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    left.sort();
    assert_eq!(left, others);
}
