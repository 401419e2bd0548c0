//! The forms in which serde stores the value types. They are a stored format, listed in the manual.
//!
//! Each is read through the type's own constructor, so bad data gets that constructor's error.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::error::{Error, Result, same_length};
use crate::colorings::set::coloring::Coloring;
use crate::core::run::item::Class;
use crate::groups::group::Group;
use crate::groups::permutation::Permutation;
use crate::groups::phase::Phase;
use crate::groups::symmetry::Symmetry;
use crate::problems::torus::matrix::Matrix;

/// Stores `$type` as the `$form` that `$write` makes of it, and reads it back by `$read`.
macro_rules! stored_as {
    ($type:ty, $form:ty, $write:expr, $read:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let write: fn(&Self) -> $form = $write;
                write(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn($form) -> Result<Self> = $read;
                read(<$form>::deserialize(deserializer)?).map_err(D::Error::custom)
            }
        }
    };
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Symmetry", deny_unknown_fields)]
struct SymmetryForm {
    sites: Permutation,
    colors: Vec<Permutation>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Group", deny_unknown_fields)]
struct GroupForm {
    sites: usize,
    generators: Vec<Symmetry>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Phase", deny_unknown_fields)]
struct PhaseForm {
    numerator: i64,
    denominator: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Class", deny_unknown_fields)]
struct ClassForm<E> {
    representative: E,
    size: u64,
}

fn widened(numbers: Vec<u16>) -> impl Iterator<Item = usize> {
    numbers.into_iter().map(usize::from)
}

fn matrix_of(rows: Vec<Vec<u16>>) -> Result<Matrix> {
    let cols = rows.first().map_or(0, Vec::len);
    for (number, row) in rows.iter().enumerate() {
        same_length(format_args!("row {number}"), row.len(), cols)?;
    }
    Matrix::new(Coloring::new(rows.into_iter().flat_map(widened))?, cols)
}

stored_as!(Coloring, Vec<u16>, Coloring::digits, |colors| Coloring::new(widened(colors)));
stored_as!(Permutation, Vec<u16>, |own| own.images.clone(), |images| Permutation::new(widened(
    images
)));
stored_as!(
    Matrix,
    Vec<Vec<u16>>,
    |own| own.cells().digits().chunks(own.cols().max(1)).map(Vec::from).collect(),
    matrix_of
);
stored_as!(
    Symmetry,
    SymmetryForm,
    |own| SymmetryForm { sites: own.sites.clone(), colors: own.colors.clone() },
    |form| Symmetry::of_parts(form.sites, form.colors)
);
stored_as!(
    Group,
    GroupForm,
    |own| GroupForm { sites: own.sites(), generators: own.generators().to_vec() },
    |form| Group::new(form.sites, form.generators)
);
stored_as!(
    Phase,
    PhaseForm,
    |own| PhaseForm { numerator: own.fraction().0.into(), denominator: own.fraction().1 },
    |form| Phase::new(form.numerator, form.denominator)
);

impl<E: Serialize> Serialize for Class<E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ClassForm { representative: &self.representative, size: self.size }.serialize(serializer)
    }
}

impl<'de, E: Deserialize<'de>> Deserialize<'de> for Class<E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match ClassForm::deserialize(deserializer)? {
            ClassForm { size: 0, .. } => {
                Err(D::Error::custom(Error::out_of_range("the size of a class", 0, "at least 1")))
            }
            ClassForm { representative, size } => Ok(Self { representative, size }),
        }
    }
}
