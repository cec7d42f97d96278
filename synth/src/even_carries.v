// A rule for yosys's techmap. A carry cell with one net on both inputs just passes that net on,
// and left in place it can keep nextpnr's router busy for ever.
(* techmap_celltype = "SB_CARRY" *)
module even_carry (output CO, input I0, I1, CI);
    parameter _TECHMAP_CONNMAP_I0_ = 0;
    parameter _TECHMAP_CONNMAP_I1_ = 0;
    wire _TECHMAP_FAIL_ = _TECHMAP_CONNMAP_I0_ != _TECHMAP_CONNMAP_I1_;
    assign CO = I0;
endmodule
