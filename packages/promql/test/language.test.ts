import { test } from 'vitest';
import { judge } from './support/judge.js';
import { casesOf } from './support/script.js';

const SCRIPT = `
load 1m
  hits_total{job="a", host="1"} 0+60x10
  hits_total{job="a", host="2"} 600 720 840 0+120x7
  heat{host="1"} 5 NaN 7 stale _ 9
  owner{job="a", team="red"} 1 1 stale
  owner{job="a", team="blue"} _ _ 1 1
  wait_bucket{le="1"} 10
  wait_bucket{le="2"} 30
  wait_bucket{le="+Inf"} 40
  odd{__proto__="x"} 1

eval range from 2m to 10m step 1m heat
  heat{host="1"} 7 _ _ 9 9 9 9 9 _
eval instant at 5m count_over_time(heat[10m])
  {host="1"} 4
eval instant at 7m timestamp(heat)
  {host="1"} 300
eval instant at 9m heat @ 180 offset 1m
  heat{host="1"} 7
eval instant at 4m sum by (job) (rate(hits_total[2m]))
  expect no_info
  {job="a"} 2
eval instant at 4m increase(hits_total{host="2"}[4m])
  {job="a", host="2"} 320
eval instant at 0 rate(heat[4m] offset -5m) > 9
  expect info regex: might not be a counter
eval range from 0 to 3m step 1m hits_total{host="1"} * on (job) group_left (team) owner
  {job="a", host="1", team="red"} 0 60 _ _
  {job="a", host="1", team="blue"} _ _ 120 180
eval instant at 0 hits_total * on (job) owner
  expect fail regex: group_left
eval instant at 0 owner * on (job) hits_total
  expect fail regex: group_right
eval range from 2m to 4m step 1m topk(1, hits_total)
  hits_total{job="a", host="1"} _ 180 240
  hits_total{job="a", host="2"} 840 _ _
eval instant at 1m bottomk(9, heat or hits_total)
  expect ordered
  hits_total{job="a", host="1"} 60
  hits_total{job="a", host="2"} 720
  heat{host="1"} NaN
eval range from 2m to 5m step 1m sum(heat) or vector(0)
  {} 7 0 0 9
eval instant at 10m sum_over_time(hits_total{host="1"}[5m:2m])
  {job="a", host="1"} 1440
eval instant at 0 histogram_quantile(0.5, wait_bucket)
  {} 1.5
eval instant at 0 histogram_fraction(0.5, 1.5, wait_bucket)
  {} 0.375
eval instant at 0 histogram_quantile(0.5, heat)
  expect warn regex: "le" is missing
eval instant at 0 label_replace(heat, "id", "$n-$1$9$$", "host", "(?P<n>.)")
  heat{host="1", id="1-1$"} 5
eval instant at 0 label_replace(hits_total, "host", "", "", "")
  expect fail regex: same labelset
eval instant at 0 absent(none{a="1", b=~"2"})
  {a="1"} 1
eval instant at 0 count_values("v", vector(1.5e-7))
  {v="0.00000015"} 1
eval instant at 0 sum by (__proto__, constructor) (odd{toString=""})
  {__proto__="x"} 1
eval instant at 2m marquise_pooled_quantile by (job) (0.5, hits_total[2m])
  {job="a"} 420
`;

test.each(casesOf(SCRIPT).map((each) => [each.text, each]))('%s', (_, each) => judge(each));
