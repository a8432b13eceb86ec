import { callScalar, callVector } from '../functions/call.js';
import { aggregate } from '../operators/aggregate.js';
import { combineScalars, combineWithScalar } from '../operators/arithmetic.js';
import { combineVectors } from '../operators/matching.js';
import { combineSets } from '../operators/sets.js';
import { type Expr, isSetOperator, type Negation } from '../syntax/ast.js';
import { Evaluation } from './evaluation.js';
import { selectLatest } from './select.js';
import type { Grid, Tracks } from './track.js';

/** Queries pause where a series enters. One with more steps than this may need a pause at each node on its way up. */
const LONG_TRACK = 2048;

/** Sends each node to the code that evaluates it. The parser has checked the types. */
export class Interpreter extends Evaluation {
  vector(expr: Expr, grid: Grid): Tracks {
    const tracks = this.#tracksOf(expr, grid);
    return grid.count > LONG_TRACK ? this.#paced(tracks) : tracks;
  }

  async *#paced(tracks: Tracks): Tracks {
    for await (const track of tracks) {
      if (this.isDue) await this.pause();
      yield track;
    }
  }

  #tracksOf(expr: Expr, grid: Grid): Tracks {
    switch (expr.kind) {
      case 'selector':
        return selectLatest(this, expr, grid);
      case 'call':
        return callVector(this, expr, grid);
      case 'aggregation':
        return aggregate(this, expr, grid);
      case 'negation':
        return this.#negated(expr, grid);
      case 'binary':
        if (isSetOperator(expr.op)) return combineSets(this, expr, grid);
        return (expr.left.type === expr.right.type ? combineVectors : combineWithScalar)(this, expr, grid);
      default:
        throw new TypeError(`A ${expr.kind} is not an instant vector.`);
    }
  }

  async scalar(expr: Expr, grid: Grid): Promise<Float64Array> {
    if (this.isDueAfter(grid.count)) await this.pause();
    switch (expr.kind) {
      case 'number':
        return this.column(grid).fill(expr.value);
      case 'call':
        return callScalar(this, expr, grid);
      case 'negation':
        return negate(await this.scalar(expr.operand, grid));
      case 'binary':
        return combineScalars(this, expr, grid);
      default:
        throw new TypeError(`A ${expr.kind} is not a scalar.`);
    }
  }

  async *#negated({ operand }: Negation, grid: Grid): Tracks {
    for await (const track of this.vector(operand, grid)) {
      negate(track.values);
      track.dropsName = true;
      yield track;
    }
  }
}

function negate(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = -values[i];
  return values;
}
