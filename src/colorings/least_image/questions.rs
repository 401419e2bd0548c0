//! The symmetry that reaches a representative, and those that fix a coloring.

use std::borrow::Cow;

use super::finder::Finder;
use crate::base::error::{Error, Limit, Result};
use crate::base::memory::Allocation;
use crate::colorings::problem::Colorings;
use crate::colorings::set::coloring::Coloring;
use crate::core::ext::SieveExt;
use crate::core::run::item::Class;
use crate::core::run::survivors::Survivors;
use crate::core::sets::finite_set::FiniteSet;
use crate::groups::group::Group;
use crate::groups::listed::MAX_LISTED;
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;

/// Symmetries and stabilizers.
impl Colorings {
    /// The [`representative`](SieveExt::representative) of `coloring`, and a symmetry that takes
    /// `coloring` to it. Under a group whose symmetries take up to 16 MiB, the symmetry is borrowed, and only
    /// the first call allocates.
    ///
    /// # Errors
    /// [`Error::NotInSet`] or [`Error::MemoryLimit`]. The problem is hard in general, so under a huge
    /// group a search that takes over some seconds ends with [`Error::TooLarge`].
    pub fn representative_with_symmetry(
        &self,
        coloring: &Coloring,
    ) -> Result<(Coloring, Cow<'_, Symmetry>)> {
        self.check_member(coloring)?;
        match self.finder() {
            Ok(Finder::Listed(images)) => {
                let found = images.find(coloring);
                let own = || Cow::Owned(images.table.symmetry(found.element));
                Ok((found.least, images.symmetry(found.element).map_or_else(own, Cow::Borrowed)))
            }
            Ok(Finder::Cosets(cosets)) => {
                let reached = cosets.find(&coloring.digits());
                Ok((
                    Coloring::pack(self.set.packing, &reached.least),
                    Cow::Owned(cosets.symmetry(&reached)),
                ))
            }
            Ok(Finder::Chain) => self.search(coloring, |search, colors| {
                Ok((
                    Coloring::pack(self.set.packing, search.least(colors)?),
                    Cow::Owned(search.symmetry()),
                ))
            }),
            // The class may be small even if the group is past analysis.
            Err(refusal) => {
                if self.set.size().bits() > 64 {
                    self.small_class(coloring, refusal)?;
                }
                let canonical = self.canonical(coloring)?;
                let identity = Symmetry::from(Permutation::from_fn(self.set.sites(), |site| site));
                let steps =
                    canonical.moves.iter().map(|step| &self.group.generators()[step.generator]);
                Ok((
                    canonical.representative,
                    Cow::Owned(steps.fold(identity, |all, step| all.followed_by(step))),
                ))
            }
        }
    }

    /// [`representative_with_symmetry`](Self::representative_with_symmetry), with a symmetry of your own.
    ///
    /// # Errors
    /// The same.
    pub fn canonical_with_symmetry(&self, coloring: &Coloring) -> Result<(Coloring, Symmetry)> {
        self.representative_with_symmetry(coloring)
            .map(|(least, symmetry)| (least, symmetry.into_owned()))
    }

    /// The group of the symmetries that fix `coloring`, found without listing any group.
    ///
    /// # Errors
    /// Those of [`representative_with_symmetry`](Self::representative_with_symmetry) and of [`Group::order`].
    pub fn stabilizer_group(&self, coloring: &Coloring) -> Result<Group> {
        self.check_member(coloring)?;
        Group::new(
            self.set.sites(),
            self.search(coloring, |search, colors| search.stabilizer(colors))?,
        )
    }

    /// The elements of the [`stabilizer_group`](Self::stabilizer_group), the identity first.
    ///
    /// # Errors
    /// Its errors, and [`Error::TooLarge`] past 2^22 elements.
    pub fn stabilizer(&self, coloring: &Coloring) -> Result<Vec<Symmetry>> {
        const ALLOCATION: Allocation =
            Allocation { what: "the stabilizer", advice: "call `stabilizer_group` instead" };
        let recolorings =
            self.group.generators().iter().map(|generator| generator.colors.len()).max();
        let each =
            80 + 2 * coloring.len() + recolorings.unwrap_or(0) * (48 + 2 * self.set.colors());
        self.check_member(coloring)?;
        if let Finder::Listed(images) = self.finder()? {
            let (table, colors) = (&images.table, coloring.digits());
            let fixes = |&element: &usize| table.image(element, &colors).eq(colors.iter().copied());
            let elements = Vec::from_iter((0..table.order()).filter(fixes));
            ALLOCATION.check(elements.len() * each)?;
            return Ok(elements.into_iter().map(|element| table.symmetry(element)).collect());
        }
        let group = self.stabilizer_group(coloring)?;
        let order = usize::try_from(group.order()?).ok().filter(|&order| order <= MAX_LISTED);
        let (what, limit) = (
            "the order of a stabilizer that is listed",
            Limit::new(MAX_LISTED, "call `stabilizer_group`"),
        );
        ALLOCATION.check(order.ok_or_else(|| Error::too_large(what, limit))? * each)?;
        Ok(group.elements()?.collect())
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
