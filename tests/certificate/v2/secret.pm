// A guesser wins if it stops in the round that was drawn, so with the chance 1/4 at most, however it guesses.
dtmc
const double a;
const double b;
const double c;
const double d;
module secret
    drawn : [0..4];
    round : [1..6];
    [] drawn=0 -> 1/4 : (drawn'=1) + 1/4 : (drawn'=2) + 1/4 : (drawn'=3) + 1/4 : (drawn'=4);
    [] drawn>0 & round=1 -> a : (round'=drawn=1 ? 6 : 5) + 1-a : (round'=2);
    [] drawn>0 & round=2 -> b : (round'=drawn=2 ? 6 : 5) + 1-b : (round'=3);
    [] drawn>0 & round=3 -> c : (round'=drawn=3 ? 6 : 5) + 1-c : (round'=4);
    [] drawn>0 & round=4 -> d : (round'=drawn=4 ? 6 : 5) + 1-d : (round'=5);
    [] round>4 -> true;
endmodule
