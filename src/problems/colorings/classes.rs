//! What the group tells about the classes without sieving.

use num_bigint::BigUint;

use super::Colorings;
use crate::base::error::{Error, Result};
use crate::base::memory::Purpose;
use crate::base::mix::Random;
use crate::engines::ext::SieveExt;
use crate::engines::run::item::Class;
use crate::engines::run::survivors::Survivors;
use crate::groups::burnside::Burnside;
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;
use crate::groups::table::MAX_LISTED;
use crate::sets::colorings::coloring::Coloring;
use crate::sets::finite_set::rank_of_member;

/// Questions that the group answers.
impl Colorings {
    /// The number of classes by Burnside's lemma, exact at any size, under all the constraints.
    /// It takes time proportional to the order of the group times the sites.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past 2^22 symmetries, or for constraints that would take more than some
    /// seconds for one of them; [`Error::MemoryLimit`].
    pub fn burnside_count(&self) -> Result<BigUint> {
        Ok(Burnside::new(&self.set, self.table(MAX_LISTED)?)?.classes())
    }

    /// Representatives drawn independently, with every class equally likely, and without listing the
    /// classes. The iterator is endless unless the set is empty, and depends on `seed` alone. A draw
    /// costs about one [`canonical_with_symmetry`](Self::canonical_with_symmetry).
    ///
    /// ```
    /// use multisieve::{Colorings, Group, sets::ColoringSet};
    ///
    /// let necklaces = Colorings::new(ColoringSet::new(200, 3)?, Group::cyclic(200)?)?;
    /// for necklace in necklaces.samples(7)?.take(5) {
    ///     assert_eq!(necklaces.canonical_with_symmetry(&necklace)?.0, necklace);
    /// }
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`burnside_count`](Self::burnside_count).
    pub fn samples(&self, seed: u64) -> Result<impl Iterator<Item = Coloring>> {
        let table = self.table(MAX_LISTED)?;
        let (burnside, mut random) = (Burnside::new(&self.set, table)?, Random::new(seed));
        Ok(std::iter::from_fn(move || {
            Some(Coloring::pack(
                self.set.packing,
                &table.least_image(&burnside.draw(&mut random)?).1,
            ))
        }))
    }

    /// The representative of `coloring`, and a symmetry that takes `coloring` to it.
    ///
    /// It tries each element of a listed group, most for a few sites only. For a larger group it
    /// costs what [`SieveExt::canonical`] does.
    ///
    /// # Errors
    /// [`Error::NotInSet`] or [`Error::MemoryLimit`].
    pub fn canonical_with_symmetry(&self, coloring: &Coloring) -> Result<(Coloring, Symmetry)> {
        rank_of_member::<_, BigUint>(&self.set, coloring)?;
        if let Ok(table) = self.table(MAX_LISTED) {
            let (element, least) = table.least_image(&coloring.digits());
            return Ok((Coloring::pack(self.set.packing, &least), table.symmetry(element)));
        }
        let canonical = self.canonical(coloring)?;
        let identity = Symmetry::from(Permutation::from_fn(self.set.sites(), |site| site));
        let steps = canonical.moves.iter().map(|step| &self.group.generators()[step.generator]);
        Ok((canonical.representative, steps.fold(identity, |all, step| all.then(step))))
    }

    /// The symmetries that fix `coloring`, the identity first. It tries each element of the group.
    ///
    /// # Errors
    /// [`Error::NotInSet`], [`Error::TooLarge`] past 2^22 symmetries, or [`Error::MemoryLimit`].
    pub fn stabilizer(&self, coloring: &Coloring) -> Result<Vec<Symmetry>> {
        const PURPOSE: Purpose =
            Purpose { what: "the stabilizer", advice: "ask for its order instead" };
        rank_of_member::<_, BigUint>(&self.set, coloring)?;
        let (table, colors) = (self.table(MAX_LISTED)?, coloring.digits());
        let fixes = |&element: &usize| table.image(element, &colors).eq(colors.iter().copied());
        let elements: Vec<usize> = (0..table.order()).filter(fixes).collect();
        let recolorings =
            self.group.generators().iter().map(|generator| generator.colors.len()).max();
        let each = 80 + 2 * colors.len() + recolorings.unwrap_or(0) * (48 + 2 * self.set.colors());
        PURPOSE.check(elements.len() * each)?;
        Ok(elements.into_iter().map(|element| table.symmetry(element)).collect())
    }

    /// The number of symmetries that fix each member of `class`: the order of the group over the size
    /// of the class. After the first call it takes constant time.
    ///
    /// # Errors
    /// Those of [`Group::order`](crate::Group::order), [`Error::Unsupported`] for an order past
    /// `u128`, or [`Error::OutOfRange`] for a class whose size does not divide the order.
    pub fn stabilizer_order<E>(&self, class: &Class<E>) -> Result<u128> {
        let (order, size) = (self.order()?, u128::from(class.size));
        match size {
            _ if size == order => Ok(1),
            1.. if order % size == 0 => Ok(order / size),
            _ => Err(Error::out_of_range(
                "the size of the class",
                size,
                format_args!("a divisor of {order}"),
            )),
        }
    }

    /// The representatives that only the identity fixes, ascending and lazily. For other options of
    /// a run, filter its [`Class`]es by [`stabilizer_order`](Self::stabilizer_order).
    ///
    /// # Errors
    /// Those of [`stabilizer_order`](Self::stabilizer_order) and of [`Run::iter`](crate::Run::iter).
    pub fn aperiodic(&self) -> Result<Survivors<impl Iterator<Item = Result<Coloring>>>> {
        let (classes, order) = (self.classes()?, self.order()?);
        let full = classes
            .filter(move |class| !class.as_ref().is_ok_and(|class| u128::from(class.size) < order));
        Ok(Survivors(full.map(|class| Ok(class?.representative))))
    }

    fn order(&self) -> Result<u128> {
        if let Some(&order) = self.order.get() {
            return Ok(order);
        }
        let too_large = |_| {
            Error::unsupported("the order of the group does not fit 128 bits: see `Group::order`")
        };
        let order = self.group.order()?.try_into().map_err(too_large)?;
        Ok(*self.order.get_or_init(|| order))
    }
}
