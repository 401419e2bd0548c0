//! The laws, in words.

use std::fmt;

/// A law that a [`Checker`](super::Checker) tests. Each says what
/// [`Failure::elements`](super::Failure::elements) holds when it is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Law {
    /// The ranks below the size have elements, and the size has none. Any element found in excess.
    RanksInRange,
    /// `rank` and `unrank` undo each other. The element, and any other that has its rank.
    RanksInverse,
    /// Ranks ascend as the elements do. Two consecutive elements.
    RanksKeepOrder,
    /// A move always gives the same result. Where it starts.
    Deterministic,
    /// A move within a class stays in the set. Where it starts and ends.
    StaysInSet,
    /// A declared symmetry can be undone. Where it starts and ends.
    Reversible,
    /// A declared layered walk reaches the whole class. Its start, and the least element missed.
    Layered,
    /// A kernel finds what the moves define. The first element on which they differ.
    KernelAgrees,
    /// In a large set, a kernel yields the least element of each class, and no other. The element at fault.
    LeastOfEachClass,
    /// Every element is related to itself. The element.
    Reflexive,
    /// If `a` is related to `b`, then `b` is to `a`. The two, in that order.
    Symmetric,
    /// If `a` is related to `b` and `b` to `c`, then `a` is to `c`. The three, in that order.
    Transitive,
    /// The moves join only elements that you call alike. Where a move starts and ends.
    MergesOnlyAlike,
    /// The moves join all elements that you call alike. Two that they leave apart.
    MergesAllAlike,
    /// Your quantity is constant on classes. Two alike elements, such as the ends of a move.
    Invariant,
    /// Your canonical form is its own canonical form. The element, its form, and the form of that.
    CanonicalIdempotent,
    /// Your canonical form lies in the class of its element. The element and its form.
    CanonicalInClass,
    /// Your canonical form is constant on classes. Two alike elements, such as the ends of a move.
    CanonicalConstant,
    /// Alike values have equal keys. The two values.
    KeyConstant,
    /// Values with equal keys are alike. The two values.
    KeySeparates,
    /// Values that are equal have equal hashes. The two, or the elements whose keys they are; none
    /// if they stand in a `List` or were given to `by_key`.
    HashAgrees,
    /// `Ord` is a total order, and agrees with `Eq` and `PartialOrd`. Two or three values.
    OrderAgrees,
    /// Your code does not panic. The arguments on which it first did, which are not shrunk.
    NoPanic,
    /// A prefix test keeps all of a class or none. A coloring that it keeps, and an image that it refuses.
    TestConstant,
    /// A prefix test keeps exactly the colorings that you want. The coloring.
    TestAgrees,
    /// A look-up finds the least member and the size of a class. The element asked about.
    LookupAgrees,
    /// A comparison is a total order, in which values may tie. Two or three values.
    TotalOrder,
    /// A borrowed form is equal, hashes and compares as its owner does. One or two owners.
    BorrowAgrees,
}

impl Law {
    /// The statement, and what to do when it is broken.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::RanksInRange => (
                "exactly the ranks below the size have elements",
                "Check `size` and the bounds in `rank` and `unrank`.",
            ),
            Self::RanksInverse => (
                "`rank` and `unrank` undo each other",
                "Give each element a rank of its own, and `None` to any other value.",
            ),
            Self::RanksKeepOrder => (
                "ranks ascend as the elements do",
                "Let the part that compares first weigh most in the rank.",
            ),
            Self::Deterministic => (
                "a move always gives the same result",
                "Take any state or randomness out of the move.",
            ),
            Self::StaysInSet => (
                "moves stay in the set",
                "Mend the move. Widening the set, or returning `None`, also ends this failure, but changes the classes.",
            ),
            Self::Reversible => (
                "a symmetry can be undone",
                "If the move should lose nothing, mend it. Otherwise add its opposite, or use `one_way`, which merges all that the move joins and is not checked for this.",
            ),
            Self::Layered => (
                "one pass per generator reaches the whole class",
                "Do not declare these generators layered.",
            ),
            Self::KernelAgrees => (
                "the kernel agrees with the moves",
                "The kernel and the moves describe different sieves: mend one.",
            ),
            Self::LeastOfEachClass => (
                "a run yields the least element of each class",
                "The kernel and the moves describe different sieves: mend one.",
            ),
            Self::Reflexive => {
                ("every element is related to itself", "Let the relation include doing nothing.")
            }
            Self::Symmetric => (
                "the relation holds in both directions",
                "Test both directions in the same way, or compare a normal form of each value.",
            ),
            Self::Transitive => (
                "the relation is transitive",
                "A tolerance or an overlap is never transitive: compare rounded values instead. Otherwise look at the middle value, since a zero, an empty value or an overflow can be related to too much.",
            ),
            Self::MergesOnlyAlike => (
                "the moves join only elements that are alike",
                "Either this move merges too much, or what you compare it with is too strict.",
            ),
            Self::MergesAllAlike => (
                "the moves join all elements that are alike",
                "A generator is missing or leaves something out, unless your definition is too loose.",
            ),
            Self::Invariant => (
                "the quantity is constant on classes",
                "Either this generator or the quantity is not what you meant.",
            ),
            Self::CanonicalIdempotent => (
                "a canonical form is its own canonical form",
                "The form stops too early: repeat until nothing changes.",
            ),
            Self::CanonicalInClass => (
                "a canonical form lies in the class of its element",
                "Either the form changes too much, or a move is missing.",
            ),
            Self::CanonicalConstant => (
                "a class has one canonical form",
                "Either the form overlooks this move, or the move is wrong.",
            ),
            Self::KeyConstant => (
                "alike values have equal keys",
                "Either the key keeps something that should not matter, or this move is wrong.",
            ),
            Self::KeySeparates => (
                "values with equal keys are alike",
                "Either the key loses too much, as a hash does, or the relation is too strict.",
            ),
            Self::HashAgrees => {
                ("equal values have equal hashes", "Let `Hash` read only what `Eq` compares.")
            }
            Self::OrderAgrees => (
                "the order is total, and agrees with equality",
                "Let `Eq`, `PartialOrd` and `Ord` all compare one normal form.",
            ),
            Self::TestConstant => (
                "the prefix test keeps all of a class or none",
                "Make the test the same for all images of a coloring, or use fewer symmetries.",
            ),
            Self::TestAgrees => (
                "the prefix test keeps exactly what is wanted",
                "Refuse a prefix only if no completion will do, and by the last site refuse all that is unwanted.",
            ),
            Self::LookupAgrees => (
                "the look-up agrees with the moves",
                "The look-up and the moves describe different sieves: mend one.",
            ),
            Self::TotalOrder => (
                "the comparison is a total order",
                "Compare one key of each value. A tolerance, a NaN, or a rule that depends on the pair breaks the order.",
            ),
            Self::BorrowAgrees => (
                "a borrowed form behaves as its owner",
                "Let the owner's `Eq`, `Hash` and `Ord` call those of the borrowed form, or implement `AsRef` in place of `Borrow`.",
            ),
            Self::NoPanic => (
                "your code does not panic",
                "Mend it. Leaving such values out ends this failure, but not the panic.",
            ),
        }
    }

    pub(super) fn advice(self) -> &'static str {
        self.words().1
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.words().0)
    }
}
