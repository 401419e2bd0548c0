//! `Arbitrary` for the crate's value types. The values are small, and shrink toward the smallest.

use proptest::arbitrary::{Arbitrary, any};
use proptest::collection::vec;
use proptest::sample::select;
use proptest::strategy::{BoxedStrategy, Just, Strategy};

use crate::base::integer::Integer;
use crate::colorings::set::coloring::Coloring;
use crate::core::run::plan::Engine;
use crate::core::sets::multi_index::MultiIndex;
use crate::groups::group::Group;
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;
use crate::problems::torus::matrix::Matrix;

macro_rules! arbitrary {
    ($type:ty, $strategy:expr) => {
        impl Arbitrary for $type {
            type Parameters = ();
            type Strategy = BoxedStrategy<Self>;

            fn arbitrary_with((): ()) -> BoxedStrategy<Self> {
                $strategy.boxed()
            }
        }
    };
}

fn permutation(degree: usize) -> impl Strategy<Value = Permutation> {
    Just(Vec::from_iter(0..degree as u16)).prop_shuffle().prop_map(|images| Permutation { images })
}

/// It keeps the colors, or permutes them in one way, or in a way for each site.
fn symmetry(sites: usize, colors: usize) -> impl Strategy<Value = Symmetry> {
    let recolorings =
        select(vec![0, 1, sites]).prop_flat_map(move |count| vec(permutation(colors), count));
    (permutation(sites), recolorings).prop_map(|(sites, colors)| Symmetry::simplest(sites, colors))
}

fn coloring(sites: usize) -> impl Strategy<Value = Coloring> {
    let colors =
        select(vec![2, 3, 10, 11, 1024]).prop_flat_map(move |colors: usize| vec(0..colors, sites));
    colors.prop_filter_map("within the limits", |colors| Coloring::new(colors).ok())
}

fn matrix((rows, cols): (usize, usize)) -> impl Strategy<Value = Matrix> {
    coloring(rows * cols).prop_filter_map("whole rows", move |cells| Matrix::new(cells, cols).ok())
}

fn group((sites, colors): (usize, usize)) -> impl Strategy<Value = Group> {
    vec(symmetry(sites, colors), 0..=3)
        .prop_filter_map("equal degrees", move |all| Group::new(sites, all).ok())
}

arbitrary!(Permutation, (0..=24usize).prop_flat_map(permutation));
arbitrary!(
    Symmetry,
    (0..=8usize, 1..=4usize).prop_flat_map(|(sites, colors)| symmetry(sites, colors))
);
arbitrary!(Group, (0..=6usize, 1..=3usize).prop_flat_map(group));
arbitrary!(Coloring, (0..=100usize).prop_flat_map(coloring));
arbitrary!(Matrix, (0..=10usize, 0..=10usize).prop_flat_map(matrix));
arbitrary!(Engine, select(vec![Engine::Auto, Engine::Bitmap, Engine::Segmented]));

impl<T: Integer + Arbitrary + 'static> Arbitrary for MultiIndex<T> {
    type Parameters = ();
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with((): ()) -> BoxedStrategy<Self> {
        let axis = any::<(T, T)>().prop_map(|(a, b)| a.min(b)..=a.max(b));
        vec(axis, 0..=6).prop_filter_map("ascending ranges", |axes| Self::new(axes).ok()).boxed()
    }
}
