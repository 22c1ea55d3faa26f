// What can be told of a `layout` without loading the parser of templates.

/** Whether a layout is made of fields, and is not one of those that have a name. */
export function isTemplate(layout: string): boolean {
  return layout.includes('{');
}

/** Whether a layout tells the lists apart. */
export function showsLists(layout: string): boolean {
  return layout === 'lists' || /[{|]\s*list\s*[:|}]/i.test(layout);
}
