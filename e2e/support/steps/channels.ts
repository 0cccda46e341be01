/** Changes the site's first channel, as its admin. */
export async function changeChannel(admin, change) {
  const [{ id, closed_because: _, ...channel }] = (await admin.call("GET /admin/channels")).channels;
  await admin.call(`PUT /admin/channels/${id}`, { ...channel, ...change });
}

/** Gives the first channel a questionnaire of these steps. */
export async function askInChannel(admin, steps) {
  const { id } = await admin.call("POST /admin/questionnaires", { name: "Asked", steps });
  await changeChannel(admin, { questionnaire_id: id });
}
