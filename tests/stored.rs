//! The forms that serde stores. They never change.

use std::fmt::Debug;

use multisieve::{
    Class, Coloring, Group, Matrix, Permutation, Phase, Result, SieveExt, Symmetry, Torus,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

#[track_caller]
fn pinned<T: Serialize + DeserializeOwned + Debug>(value: T, json: &str, bad: &[&str]) {
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(format!("{:?}", serde_json::from_str::<T>(json).unwrap()), format!("{value:?}"));
    bad.iter().for_each(|bad| assert!(serde_json::from_str::<T>(bad).is_err(), "{bad}"));
}

#[test]
fn each_value_has_its_form_and_bad_data_is_refused() -> Result<()> {
    pinned(Coloring::new([0, 12, 1])?, "[0,12,1]", &["[0,1024]", "[-1]", "\"01\""]);
    pinned("012/100".parse::<Matrix>()?, "[[0,1,2],[1,0,0]]", &["[[0,1,2],[1],[0,0]]"]);
    pinned("".parse::<Matrix>()?, "[]", &[]);
    pinned(Permutation::new([1, 2, 0])?, "[1,2,0]", &["[1,2,3]", "[0,0]"]);
    pinned(
        Phase::new(-1, 6)?,
        r#"{"numerator":5,"denominator":6}"#,
        &[r#"{"numerator":1,"denominator":0}"#],
    );
    let parsed = |colors: &str| format!("[1, 2, 0]{colors}").parse::<Symmetry>();
    let (plain, recoloring) = (parsed("")?, parsed(" with colors [1, 0]")?);
    let per_site = parsed(" with colors [1, 0]; [0, 1]; [0, 1]")?;
    pinned(
        plain,
        r#"{"sites":[1,2,0],"colors":[]}"#,
        &[r#"{"sites":[0],"colors":[],"colours":[[1,0]]}"#],
    );
    pinned(
        per_site,
        r#"{"sites":[1,2,0],"colors":[[1,0],[0,1],[0,1]]}"#,
        &[r#"{"sites":[1,2,0],"colors":[[1,0],[0,1]]}"#],
    );
    pinned(
        Group::new(3, [recoloring])?,
        r#"{"sites":3,"generators":[{"sites":[1,2,0],"colors":[[1,0]]}]}"#,
        &[r#"{"sites":4,"generators":[{"sites":[1,2,0],"colors":[]}]}"#],
    );
    let class: Class<Matrix> = Torus::new(1, 3)?.run().with_sizes().to_vec()?.remove(1);
    pinned(
        class,
        r#"{"representative":[[0,0,1]],"size":3}"#,
        &[r#"{"representative":[[0]],"size":0}"#],
    );
    Ok(())
}
