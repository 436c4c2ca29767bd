(** The certificate checker as a function, and the theorem that it accepts only what is true. *)

From Coq Require Import Bool List QArith Qminmax Qround Lia Lqa FMapPositive.
From Bcap Require Import Auction Sums Bounds.

Inductive node :=
| Leaf (a r : id -> Q)
| Split (i j : id) (at_most at_least : Q).

Record certificate := {
  quantity : id -> id -> Q;
  paid : id -> Q;
  earned : Q;
  lp_bound : Q;
  upper_bound : Q;
  dual_a : id -> Q;
  dual_r : id -> Q;
  lp_solution : id -> id -> Q;
  grid : option Q;
  tree : list node;  (* in preorder; when empty, the duals are the only leaf *)
}.

Definition allocated (c : certificate) : allocation := fun i j => Qfloor (quantity c i j).

(** What an accepted certificate means. *)
Record valid (A : auction) (c : certificate) : Prop := {
  is_feasible : feasible A (allocated c);
  has_payments : forall i, In i (bidders A) -> payment A (allocated c) i == paid c i;
  has_revenue : revenue A (allocated c) == earned c;
  bounds_every_allocation : forall x, feasible A x -> revenue A x <= upper_bound c;
  bounds_are_ordered : upper_bound c <= lp_bound c;
  lp_bound_is_reached : exists y, lp_feasible A y /\ lp_value A y == lp_bound c;
  lp_bound_is_not_passed : forall y, lp_feasible A y -> lp_value A y <= lp_bound c;
}.

(** * Tables, which exported files use to write functions down *)

Definition table {T} (entries : list (id * T)) (otherwise : id -> T) : id -> T :=
  let map := fold_right (fun e => PositiveMap.add (fst e) (snd e)) (PositiveMap.empty T) entries in
  fun k => match PositiveMap.find k map with Some v => v | None => otherwise k end.

Definition matrix {T} (rows : list (id * list (id * T))) (zero : T) : id -> id -> T :=
  table (map (fun row => (fst row, table (snd row) (fun _ => zero))) rows) (fun _ _ => zero).

(** * The checker *)

Section Checker.
Variable A : auction.

Definition each_bidder (test : id -> bool) := forallb test (bidders A).
Definition each_item (test : id -> bool) := forallb test (items A).
Definition each_pair (test : id -> id -> bool) := each_bidder (fun i => each_item (test i)).
Definition between (low v high : Q) := Qle_bool low v && Qle_bool v high.
Definition is_whole (v : Q) := Qeq_bool (inject_Z (Qfloor v)) v.

Definition check_auction :=
  each_bidder (fun i => Qle_bool 0 (budget A i) && each_item (fun j => Qle_bool 0 (price A i j))).

Definition check_supply (y : id -> id -> Q) :=
  each_pair (fun i j => between 0 (y i j) (inject_Z (cap A i j))) &&
  each_item (fun j => Qle_bool (add_up (bidders A) (fun i => y i j)) (inject_Z (stock A j))).

Definition value_of (B : auction) (y : id -> id -> Q) (i : id) := add_up (items B) (fun j => price B i j * y i j).

Definition check_allocation (c : certificate) :=
  let x := fun i j => inject_Z (allocated c i j) in
  each_pair (fun i j => is_whole (quantity c i j)) && check_supply x &&
  each_bidder (fun i => Qeq_bool (Qmin (budget A i) (value_of A x i)) (paid c i)) &&
  Qeq_bool (add_up (bidders A) (paid c)) (earned c).

Definition check_duals (a r : id -> Q) :=
  each_bidder (fun i => between 0 (a i) 1) && each_item (fun j => Qle_bool 0 (r j)).

Definition range : Type := allocation * allocation.
Definition full_range : range := (fun _ _ => 0%Z, cap A).

Definition bound_of (a r : id -> Q) (s : range) :=
  add_up (bidders A) (fun i => budget A i * a i) + add_up (items A) (fun j => inject_Z (stock A j) * r j) +
  add_up (bidders A) (fun i => add_up (items A) (fun j =>
    match fst s i j, snd s i j with
    | Z0, Z0 => 0  (* most pairs have no bid *)
    | low, high => let g := gain (clip A) a r i j in Qmax (inject_Z low * g) (inject_Z high * g)
    end)).

Definition check_lp (c : certificate) :=
  check_duals (dual_a c) (dual_r c) && Qeq_bool (bound_of (dual_a c) (dual_r c) full_range) (lp_bound c) &&
  check_supply (lp_solution c) &&
  each_bidder (fun i => Qle_bool (value_of (clip A) (lp_solution c) i) (budget A i)) &&
  Qeq_bool (add_up (bidders A) (value_of (clip A) (lp_solution c))) (lp_bound c).

Definition set (f : allocation) (i j : id) (v : Z) : allocation :=
  fun i' j' => if Pos.eqb i' i && Pos.eqb j' j then v else f i' j'.

(** The bounds at the leaves, if [nodes] are trees that cover the ranges in [uncovered] exactly. *)
Fixpoint leaf_bounds (nodes : list node) (uncovered : list range) : option (list Q) :=
  match nodes, uncovered with
  | nil, nil => Some nil
  | Leaf a r :: rest, s :: others =>
      if check_duals a r then option_map (cons (bound_of a r s)) (leaf_bounds rest others) else None
  | Split i j at_most at_least :: rest, (low, high) :: others =>
      let k := Qfloor at_most in
      if is_whole at_most && Qeq_bool at_least (at_most + 1) && (low i j <=? k)%Z && (k <? high i j)%Z
      then leaf_bounds rest ((low, set high i j k) :: (set low i j (k + 1), high) :: others)
      else None
  | _, _ => None
  end.

Definition check_grid (g : Q) :=
  let divides v := Qeq_bool v (round_down g v) in
  negb (Qle_bool g 0) &&
  each_bidder (fun i => divides (budget A i) && each_item (fun j => divides (price (clip A) i j))).

Definition weakest_bound (c : certificate) : option Q :=
  match tree c with
  | nil => Some (lp_bound c)
  | nodes => match leaf_bounds nodes (full_range :: nil) with
             | Some (first :: others) => Some (fold_right Qmax first others)
             | _ => None
             end
  end.

Definition check_upper_bound (c : certificate) :=
  match weakest_bound c, grid c with
  | Some v, Some g => check_grid g && Qeq_bool (round_down g v) (upper_bound c)
  | Some v, None => Qeq_bool v (upper_bound c)
  | None, _ => false
  end.

Definition check (c : certificate) : bool :=
  check_auction && check_allocation c && check_lp c && check_upper_bound c &&
  Qle_bool (upper_bound c) (lp_bound c).

(** * Soundness *)

(** Turn each boolean test among the hypotheses into the fact that it tests. *)
Ltac facts :=
  unfold each_pair in *; unfold each_bidder, each_item, between in *;
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_true_iff in H; destruct H
  | H : Qle_bool _ _ = true |- _ => apply Qle_bool_iff in H
  | H : Qeq_bool _ _ = true |- _ => apply Qeq_bool_iff in H
  | H : forallb ?test ?l = true, K : In ?k ?l |- _ =>
      apply (fun all => proj1 (forallb_forall test l) all k K) in H; cbv beta in H
  end.

Lemma auction_sound : check_auction = true -> well_formed A.
Proof. unfold check_auction; intros H i Hi; facts; split; [assumption|]; intros j Hj; now facts. Qed.

Lemma supply_sound y : check_supply y = true ->
  (forall i j, In i (bidders A) -> In j (items A) -> 0 <= y i j <= inject_Z (cap A i j)) /\
  (forall j, In j (items A) -> sum (bidders A) (fun i => y i j) <= inject_Z (stock A j)).
Proof. unfold check_supply; intros H; split; intros; facts; [tauto | now rewrite <- add_up_sum]. Qed.

Lemma allocation_sound c : check_allocation c = true ->
  feasible A (allocated c) /\ (forall i, In i (bidders A) -> payment A (allocated c) i == paid c i) /\
  revenue A (allocated c) == earned c.
Proof.
  unfold check_allocation; rewrite 3 andb_true_iff; intros [[[_ S] P] R].
  apply supply_sound in S as [Hcap Hstock].
  assert (forall i, In i (bidders A) -> payment A (allocated c) i == paid c i) as Hpaid.
  { intros i Hi; facts; rewrite <- P; unfold payment, value_of; now rewrite add_up_sum. }
  split; [split|split]; try assumption.
  - intros i j Hi Hj; rewrite 2 Zle_Qle; now apply Hcap.
  - facts; rewrite <- R, add_up_sum; now apply sum_eq.
Qed.

Lemma duals_sound a r : check_duals a r = true -> duals_in_range A a r.
Proof. unfold check_duals; intros H; split; intros; facts; tauto. Qed.

Lemma bound_of_correct a r s : bound_of a r s == bound (clip A) a r (fst s) (snd s).
Proof.
  unfold bound_of, bound; rewrite 3 add_up_sum; apply Qplus_comp; [reflexivity|].
  apply sum_eq; intros i _; rewrite add_up_sum; apply sum_eq; intros j _.
  destruct (fst s i j), (snd s i j); try reflexivity.
Qed.

Lemma lp_sound c : check_lp c = true ->
  duals_in_range A (dual_a c) (dual_r c) /\
  bound (clip A) (dual_a c) (dual_r c) (fun _ _ => 0%Z) (cap A) == lp_bound c /\
  lp_feasible A (lp_solution c) /\ lp_value A (lp_solution c) == lp_bound c.
Proof.
  unfold check_lp; rewrite 4 andb_true_iff; intros [[[[D B] S] P] V].
  apply duals_sound in D; apply supply_sound in S as [Hcap Hstock]; facts.
  rewrite bound_of_correct in B; repeat (split; [assumption|]); split.
  - repeat (split; [assumption|]); intros i Hi; facts; unfold value; now rewrite <- add_up_sum.
  - rewrite <- V, add_up_sum; apply sum_eq; intros i _; symmetry; apply add_up_sum.
Qed.

Lemma split_covers low high x i j k : within A low high x ->
  within A low (set high i j k) x \/ within A (set low i j (k + 1)) high x.
Proof.
  intros I; destruct (Z_le_gt_dec (x i j) k); [left|right]; intros i' j' Hi Hj;
    specialize (I i' j' Hi Hj); unfold set; destruct (Pos.eqb_spec i' i), (Pos.eqb_spec j' j); subst; simpl; lia.
Qed.

Lemma tree_sound x : well_formed A -> feasible A x -> forall nodes uncovered bounds,
  leaf_bounds nodes uncovered = Some bounds ->
  Exists (fun s => within A (fst s) (snd s) x) uncovered -> Exists (Qle (revenue A x)) bounds.
Proof.
  intros W F; induction nodes as [|[a r|i j at_most at_least] rest IH];
    intros [|[low high] others] bounds H I; try discriminate; cbn [leaf_bounds] in H.
  - inversion I.
  - destruct (check_duals a r) eqn:D, (leaf_bounds rest others) eqn:L; try discriminate.
    injection H as <-; apply Exists_cons in I as [I|I]; [left | right; eauto].
    rewrite bound_of_correct; apply leaf_bound; auto using duals_sound.
  - destruct (_ && _) in H; [|discriminate]; apply (IH _ _ H).
    apply Exists_cons in I as [I|I]; [|auto].
    destruct (split_covers low high x i j (Qfloor at_most) I); auto.
Qed.

Lemma below_weakest v first others : Exists (Qle v) (first :: others) -> v <= fold_right Qmax first others.
Proof.
  rewrite Exists_cons; induction others as [|b others IH]; simpl.
  - rewrite Exists_nil; tauto.
  - rewrite Exists_cons, Q.max_le_iff; tauto.
Qed.

Lemma grid_sound g : check_grid g = true -> 0 < g /\ on_grid A g.
Proof.
  unfold check_grid; rewrite andb_true_iff, negb_true_iff; intros [P H]; split.
  - apply Qnot_le_lt; rewrite <- Qle_bool_iff; congruence.
  - intros i Hi; split; [|intros j Hj]; facts; eexists; eassumption.
Qed.

Lemma upper_bound_sound c x : well_formed A -> feasible A x -> revenue A x <= lp_bound c ->
  check_upper_bound c = true -> revenue A x <= upper_bound c.
Proof.
  intros W F L; unfold check_upper_bound; destruct (weakest_bound c) as [v|] eqn:E; [|discriminate].
  assert (revenue A x <= v) as B.
  { unfold weakest_bound in E; destruct (tree c) as [|n nodes]; [now injection E as <-|].
    destruct (leaf_bounds _ _) as [[|first others]|] eqn:T; try discriminate; injection E as <-.
    apply below_weakest, (tree_sound x W F _ _ _ T); left; exact (proj1 F). }
  destruct (grid c) as [g|]; rewrite ?andb_true_iff, Qeq_bool_iff; [intros [G <-] | now intros <-].
  apply grid_sound in G as [Hg G]; now apply bounds_round_down.
Qed.

Theorem check_sound c : check c = true -> valid A c.
Proof.
  unfold check; rewrite 4 andb_true_iff, Qle_bool_iff; intros [[[[W X] L] U] O].
  apply auction_sound in W; apply allocation_sound in X as (F & P & R); apply lp_sound in L as (D & B & Y & V).
  constructor; eauto.
  - intros x Fx; apply upper_bound_sound; auto.
    rewrite <- B; apply leaf_bound; auto; exact (proj1 Fx).
  - intros y Fy; rewrite <- B; now apply lp_bounded.
Qed.

End Checker.
