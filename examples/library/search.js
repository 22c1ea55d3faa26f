// Plans, applies and searches from a program: node search.js MANIFESTS PATTERN…
import { openAlcove } from 'alcove';

const [manifests, ...patterns] = process.argv.slice(2);
const alcove = openAlcove();

const plan = await alcove.plan({ manifests });
for (const { action, kind, name } of plan.changes) console.log(`will ${action} ${kind}/${name}`);

const { errors } = await alcove.apply({ manifests });
for (const { message } of errors) console.error(message);
if (errors.length > 0) process.exit(1);

for await (const { index, path } of alcove.find(patterns, { limit: 20 })) console.log(`${index}: ${path}`);
