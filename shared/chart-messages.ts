/** Requests from a chart's page to the extension host. */
export interface ChartRequests {
  'chart/showTable': [object, void];
  /** `png` is the image in base 64. */
  'chart/saveImage': [{ png: string }, void];
}
