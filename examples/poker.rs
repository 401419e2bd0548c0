//! A lesson: class numbers, both ways. Two deals that differ only by their suits are worth the same,
//! so a table of values needs one entry for each class. The arguments are the cards of each round.
//!
//!     cargo run --release --example poker -- 2 3

use multisieve::{Coloring, Colorings, Group, SieveExt, sets::ColoringSet};

/// A card is a site: its rank times 4, plus its suit.
fn name(card: usize) -> String {
    format!("{}{}", &"23456789TJQKA"[card / 4..][..1], &"cdhs"[card % 4..][..1])
}

/// A deal colors each card with the round in which it comes, or with 0 if it stays in the deck.
fn show(deal: &Coloring, rounds: usize) -> String {
    let cards = |round| {
        Vec::from_iter((0..52).filter(|&card| deal.get(card) == Some(round)).map(name)).join(" ")
    };
    Vec::from_iter((1..=rounds).map(cards)).join(" | ")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rounds: Option<Vec<usize>> =
        std::env::args().skip(1).map(|cards| cards.parse::<u8>().ok().map(usize::from)).collect();
    let rounds = rounds.filter(|rounds| (1..=7).contains(&rounds.iter().sum::<usize>()));
    let rounds = rounds.ok_or("usage: poker CARDS.., such as 2 3, with up to 7 cards in all")?;
    let deck = 52 - rounds.iter().sum::<usize>();

    let deals = ColoringSet::new(52, rounds.len() + 1)?
        .with_content([deck].into_iter().chain(rounds.clone()))?;
    let deals = Colorings::new(deals, Group::trivial(13)?.product(Group::symmetric(4)?)?)?;
    let table = deals.class_table()?;

    // Deal every seventh card, from the ace of spades down.
    let mut deal = Coloring::new([0; 52])?;
    let round_of_each = (1..).zip(&rounds).flat_map(|(round, &cards)| vec![round; cards]);
    for (card, round) in (0..52).rev().step_by(7).zip(round_of_each) {
        deal.set(card, round)?;
    }
    let number = table.class_of(&deal).ok_or("that is no deal")?;
    let (least, size) =
        table.representative(number).zip(table.class_size(number)).ok_or("that is no class")?;
    println!("{} has the number {number}", show(&deal, rounds.len()));
    println!("{number} stands for {size} deals, such as {}", show(&least, rounds.len()));
    println!("classes={}", table.len());
    Ok(())
}
