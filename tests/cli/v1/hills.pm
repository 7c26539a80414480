dtmc
const double p;
const double q;
module hills
    s : [0..5];
    [] s=0 -> p : (s'=1) + 1-p : (s'=5);
    [] s=1 -> 1-p : (s'=2) + p : (s'=5);
    [] s=2 -> q : (s'=3) + 1-q : (s'=5);
    [] s=3 -> 1-q : (s'=4) + q : (s'=5);
    [] s>3 -> true;
endmodule
