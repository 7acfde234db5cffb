;; Finds where the fields of ordinary CSV records end, 64 units at a time. A record is ordinary if it has the
;; given width, its quotes stand only around whole fields or doubled inside them, and it ends in LF or CRLF.
;; `npm run generate` assembles this into marks.json.
(module
  (memory (export "memory") 13)

  ;; Turns the 16-bit units at the start of memory into bytes, in place. Those past 255 become 0 or 255.
  (func (export "narrow") (param $length i32)
    (local $at i32)
    (loop $next
      (v128.store (local.get $at)
        (i8x16.narrow_i16x8_u
          (v128.load (i32.shl (local.get $at) (i32.const 1)))
          (v128.load offset=16 (i32.shl (local.get $at) (i32.const 1)))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length)))))

  ;; From the record at $at up to the first that is not ordinary or not whole, writes the place of each
  ;; separator and of each LF from $out on, and gives the end of what it wrote for whole records.
  ;; $forbidden is a byte that no ordinary record holds, or 0. Without $everyField, only each LF is written.
  (func (export "mark")
    (param $at i32) (param $length i32) (param $out i32) (param $width i32)
    (param $separator i32) (param $quote i32) (param $forbidden i32) (param $everyField i32) (result i32)
    (local $whole i32) (local $fields i32) (local $place i64)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local $allQuotes v128) (local $allSeparators v128) (local $allFeeds v128) (local $allReturns v128) (local $allForbidden v128)
    ;; These have a bit for each of 64 bytes.
    (local $quotes i64) (local $separators i64) (local $feeds i64) (local $returns i64) (local $bad i64)
    (local $inside i64) (local $ends i64) (local $closing i64)
    ;; The same of the 64 bytes before. The record starts as if after a field.
    (local $wasInside i64) (local $wasEnds i64) (local $wasClosing i64) (local $wasReturns i64)
    (local.set $allQuotes (i8x16.splat (local.get $quote)))
    (local.set $allSeparators (i8x16.splat (local.get $separator)))
    (local.set $allFeeds (i8x16.splat (i32.const 10)))
    (local.set $allReturns (i8x16.splat (i32.const 13)))
    (local.set $allForbidden (i8x16.splat (local.get $forbidden)))
    (local.set $wasEnds (i64.const -1))
    (local.set $whole (local.get $out))
    (loop $stretch
      (local.set $a (v128.load offset=0 (local.get $at)))
      (local.set $b (v128.load offset=16 (local.get $at)))
      (local.set $c (v128.load offset=32 (local.get $at)))
      (local.set $d (v128.load offset=48 (local.get $at)))
      (local.set $quotes (i64.or
        (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $allQuotes)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $allQuotes))) (i32.const 16))))
        (i64.shl (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $allQuotes)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $allQuotes))) (i32.const 16)))) (i64.const 32))))
      (local.set $separators (i64.or
        (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $allSeparators)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $allSeparators))) (i32.const 16))))
        (i64.shl (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $allSeparators)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $allSeparators))) (i32.const 16)))) (i64.const 32))))
      (local.set $feeds (i64.or
        (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $allFeeds)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $allFeeds))) (i32.const 16))))
        (i64.shl (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $allFeeds)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $allFeeds))) (i32.const 16)))) (i64.const 32))))
      (local.set $returns (i64.or
        (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $allReturns)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $allReturns))) (i32.const 16))))
        (i64.shl (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $allReturns)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $allReturns))) (i32.const 16)))) (i64.const 32))))
      (if (local.get $forbidden) (then
        (local.set $bad (i64.or
          (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $allForbidden)))
            (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $allForbidden))) (i32.const 16))))
          (i64.shl (i64.extend_i32_u (i32.or (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $allForbidden)))
            (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $allForbidden))) (i32.const 16)))) (i64.const 32))))))

      ;; A byte is inside quotes if an odd number of them stand up to it: a running XOR, in six doublings.
      (local.set $inside (i64.xor (local.get $quotes) (i64.shl (local.get $quotes) (i64.const 1))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 2))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 4))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 8))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 16))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 32))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shr_s (local.get $wasInside) (i64.const 63))))
      (local.set $feeds (i64.and (local.get $feeds) (i64.xor (local.get $inside) (i64.const -1))))
      (local.set $returns (i64.and (local.get $returns) (i64.xor (local.get $inside) (i64.const -1))))
      (local.set $closing (i64.and (local.get $quotes) (i64.xor (local.get $inside) (i64.const -1))))
      (local.set $ends (i64.or (local.get $feeds) (i64.and (local.get $separators) (i64.xor (local.get $inside) (i64.const -1)))))

      ;; An opening quote must follow a field's end or a closing quote.
      (local.set $bad (i64.or (local.get $bad) (i64.and
        (i64.and (local.get $quotes) (local.get $inside))
        (i64.xor (i64.or (i64.shl (i64.or (local.get $ends) (local.get $closing)) (i64.const 1))
          (i64.shr_u (i64.or (local.get $wasEnds) (local.get $wasClosing)) (i64.const 63))) (i64.const -1)))))
      ;; A closing quote must come before a field's end, a CR or a quote.
      (local.set $bad (i64.or (local.get $bad) (i64.and
        (i64.or (i64.shl (local.get $closing) (i64.const 1))
          (i64.shr_u (local.get $wasClosing) (i64.const 63)))
        (i64.xor (i64.or (local.get $ends) (i64.or (local.get $returns) (local.get $quotes))) (i64.const -1)))))
      ;; A CR must come before an LF.
      (local.set $bad (i64.or (local.get $bad) (i64.and
        (i64.or (i64.shl (local.get $returns) (i64.const 1))
          (i64.shr_u (local.get $wasReturns) (i64.const 63)))
        (i64.xor (local.get $feeds) (i64.const -1)))))
      (local.set $wasInside (local.get $inside))
      (local.set $wasEnds (local.get $ends))
      (local.set $wasClosing (local.get $closing))
      (local.set $wasReturns (local.get $returns))

      ;; Only the ends before the first bad byte count.
      (local.set $ends (i64.and (local.get $ends) (i64.and (i64.sub (local.get $bad) (i64.const 1)) (i64.xor (local.get $bad) (i64.const -1)))))
      (if (i32.eqz (local.get $everyField))
        (then
          (block $counted (loop $record
            (br_if $counted (i64.eqz (local.tee $feeds (i64.and (local.get $feeds) (local.get $ends)))))
            ;; The bits up to the first LF.
            (local.set $place (i64.xor (local.get $feeds) (i64.sub (local.get $feeds) (i64.const 1))))
            (if (i32.ne (local.get $width)
                (i32.add (local.get $fields) (i32.wrap_i64 (i64.popcnt (i64.and (local.get $ends) (local.get $place))))))
              (then (return (local.get $whole))))
            (i32.store (local.get $whole) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $feeds)))))
            (local.set $whole (i32.add (local.get $whole) (i32.const 4)))
            (local.set $fields (i32.const 0))
            (local.set $ends (i64.and (local.get $ends) (i64.xor (local.get $place) (i64.const -1))))
            (br $record)))
          (local.set $fields (i32.add (local.get $fields) (i32.wrap_i64 (i64.popcnt (local.get $ends)))))
          (local.set $ends (i64.const 0))))
      (if (i64.ne (local.get $ends) (i64.const 0))
        (then (loop $field
          (local.set $place (i64.ctz (local.get $ends)))
          (i32.store (local.get $out) (i32.add (local.get $at) (i32.wrap_i64 (local.get $place))))
          (local.set $out (i32.add (local.get $out) (i32.const 4)))
          (local.set $fields (i32.add (local.get $fields) (i32.const 1)))
          (if (i32.and (i32.wrap_i64 (i64.shr_u (local.get $feeds) (local.get $place))) (i32.const 1))
            (then
              (if (i32.ne (local.get $fields) (local.get $width)) (then (return (local.get $whole))))
              (local.set $whole (local.get $out))
              (local.set $fields (i32.const 0))))
          (local.set $ends (i64.and (local.get $ends) (i64.sub (local.get $ends) (i64.const 1))))
          (br_if $field (i64.ne (local.get $ends) (i64.const 0))))))
      (br_if $stretch (i32.and
        (i64.eqz (local.get $bad))
        (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $length)))))
    (local.get $whole))
)
