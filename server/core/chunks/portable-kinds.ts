/** Carries what is known of a table's columns to a worker, which then reads cells just as the server does. */
import { ColumnKind, ColumnKinds } from '../column-kind';
import { type Row, rowOf } from '../row';
import { Table } from '../table';
import { ColumnSurvey } from '../values/survey';

export interface PortableKinds {
  columns: readonly string[];
  known: [column: number, evidence: ColumnKind['evidence']][];
}

class ColumnsOnly extends Table {
  readonly name = 'The table';
  readonly size = 0;

  constructor(
    readonly columns: readonly string[],
    override readonly matcher: Table['matcher'],
  ) {
    super();
  }

  row(): Row {
    return rowOf([]);
  }
}

/** It holds the kinds that have been asked for so far. */
export function portableKinds({ table, known }: ColumnKinds): PortableKinds {
  return { columns: table.columns, known: Array.from(known, ([column, kind]) => [column, kind.evidence]) };
}

/** An object loses its class on its way to another thread. */
function revivedSurvey({ marks, orders, ...rest }: ColumnSurvey): ColumnSurvey {
  const survey = Object.assign(new ColumnSurvey(), rest);
  Object.assign(survey.marks, marks);
  Object.assign(survey.orders, orders);
  return survey;
}

export function revivedKinds({ columns, known }: PortableKinds, matcher?: Table['matcher']): ColumnKinds {
  const kinds = new ColumnKinds(new ColumnsOnly(columns, matcher));
  for (const [column, [name, survey, ...rest]] of known) {
    kinds.known.set(column, new ColumnKind(name, revivedSurvey(survey), ...rest));
  }
  return kinds;
}
