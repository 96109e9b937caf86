// Calls a WCF service: npx tsx examples/soap/main.ts URL
import { Desk, move } from "./desks";

async function main(url: string | undefined): Promise<void> {
  if (!url) throw new Error("Pass the service's URL.");
  const desk = new Desk();
  desk.owner = "Ona";
  Object.assign(desk.place, { town: "Northmere", floor: 2 });
  const { owner, place } = await move(url, desk, 3);
  console.log(`${owner}'s desk is now on floor ${place.floor} in ${place.town}.`);
}

main(process.argv[2]).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
