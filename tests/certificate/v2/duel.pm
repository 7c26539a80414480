// Two players shoot in turn, and each hits with p. The first wins with 1/(2-p), and nobody does at p=0.
dtmc

const double p;

module duel
    turn : [1..2] init 1;
    winner : [0..2] init 0;

    [] winner=0 -> p : (winner'=turn) + 1-p : (turn'=3-turn);
    [] winner>0 -> true;
endmodule

label "first" = winner=1;
