//! Each example model, against values derived by hand.

use paralift::{LoadOptions, Pmc};

use crate::{example_path, value};

fn example(name: &str) -> Pmc {
    let pmc = Pmc::load(example_path(name), &LoadOptions::default()).unwrap();
    assert!(pmc.warnings().is_empty());
    pmc
}

#[test]
fn retry_fails_after_three_lost_rounds() {
    let pmc = example("retry.pm");
    // One round fails with 1 - p*q = 3/4.
    assert_eq!(value(&pmc, r#"P=? [F "failed"]"#, "*=1/2"), "27/64");
    assert_eq!(value(&pmc, r#"R=? [F "done"]"#, "*=1/2"), "37/16");
}

#[test]
fn sensors_last_until_two_are_broken() {
    let pmc = example("sensors.pm");
    // With three sensors left, 1/8 keeps all and 3/8 keeps two. Two stay with 1/4, for 4/3 rounds.
    let point = "wear=1/2, wear_good=1/2, price=1";
    assert_eq!(value(&pmc, r#"R{"rounds"}=? [F "alarm"]"#, point), "12/7");
    assert_eq!(value(&pmc, r#"R{"cost"}=? [F "alarm"]"#, point), "32/7");
    assert_eq!(value(&pmc, r#"P=? [F "blind"]"#, "wear=1, wear_good=1/3, price=0"), "1/3");
}

#[test]
fn the_courier_takes_the_faster_way() {
    // The ferry takes 2/calm hours, and the pass (3 + 3 (1 - clear)) / clear. One more follows.
    let pmc = example("courier.nm");
    assert_eq!(value(&pmc, r#"Rmin=? [F "delivered"]"#, "calm=1/4, clear=3/4"), "6");
    assert_eq!(value(&pmc, r#"Rmax=? [F "delivered"]"#, "calm=1/4, clear=3/4"), "9");
}

#[test]
fn the_gambler_has_properties_of_its_own() {
    let pmc = example("gambler.jani");
    assert_eq!(pmc.property_names().collect::<Vec<_>>(), ["rich", "short game"]);
    assert_eq!(value(&pmc, "rich", "p=1/3"), "1/5");
    // Two bets end the game with p^2 + (1-p)^2 = 5/9.
    assert_eq!(value(&pmc, "short game", "p=1/3"), "18/5");
    assert_eq!(pmc.property("short game").unwrap().to_string(), r#"R{"bets"}<=(9/2) [F over]"#);
}

#[test]
fn the_pumps_are_a_chain_of_births_and_deaths() {
    let pmc = example("pumps.sm");
    // The shares of the time are as 1 : 2f/r : 2f^2/r^2, and the first outage takes (3f + r)/(2f^2).
    assert_eq!(value(&pmc, r#"S=? ["down"]"#, ""), "1/1301");
    assert_eq!(value(&pmc, r#"R{"repairs"}=? [S]"#, ""), "51/2602");
    assert_eq!(value(&pmc, r#"T=? [F "down"]"#, ""), "2650");
}

#[test]
fn the_fair_coin_is_fair() {
    let pmc = example("fair-coin.drn");
    assert_eq!(value(&pmc, r#"P=? [F "yes"]"#, "p=1/10"), "1/2");
    assert_eq!(value(&pmc, r#"R=? [F "done"]"#, "p=1/10"), "100/9");
    assert_eq!(value(&pmc, r#"R=? [F "done"]"#, "p=1"), "inf");
}
