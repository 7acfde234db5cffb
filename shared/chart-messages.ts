/** Requests from a chart's page to the extension host. */
export interface ChartRequests {
  /** Shows the rows of the Cavity's source that `query` finds. */
  'chart/showRows': [{ query: string }, void];
  'chart/showTable': [object, void];
}
