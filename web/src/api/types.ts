// Names for the API's types, which `make` generates from the server's OpenAPI document.

import type { Bytes } from "../crypto/format";
import type { components, paths } from "./schema.gen";

export type Schemas = components["schemas"];
export type Site = Schemas["Site"];
export type Channel = Schemas["Channel"] & {
  /** The languages that its texts were asked for in, if not in all. */
  shownLanguages?: string;
};
export type Reader = Schemas["Reader"];
export type Report = Schemas["Report"];
export type Summary = Schemas["Summary"];
export type Item = Schemas["Item"];
export type User = Schemas["User"];
export type AdminChannel = Schemas["AdminChannel"];
export type Questionnaire = Schemas["Questionnaire"];
export type Step = Schemas["Step"];
export type Question = Schemas["Question"];
export type Text = Record<string, string>;

type Method = "get" | "post" | "put" | "delete";

/** Every operation, under a name such as "GET /reports/{id}". */
type Operations = {
  [Entry in {
    [Path in keyof paths]: {
      [M in Method]: paths[Path][M] extends object ? [`${Uppercase<M>} ${Path}`, paths[Path][M]] : never;
    }[Method];
  }[keyof paths] as Entry[0]]: Entry[1];
};

export type Route = keyof Operations;

type Json<T> = { content: { "application/json": T } };

/** The path and query parameters and the body that a route takes. */
export type Input<R extends Route, O = Operations[R]> = (O extends { parameters: { path: infer Path } }
  ? Path
  : unknown) &
  (O extends { parameters: { query?: infer Query } } ? { query?: Query } : unknown) &
  (O extends { requestBody: Json<infer Body> }
    ? { body: Body }
    : O extends { requestBody: object }
      ? { body: Bytes }
      : unknown);

export type Output<R extends Route> = Operations[R] extends {
  responses: { 200: Json<infer Body> } | { 201: Json<infer Body> };
}
  ? Body
  : undefined;
