import * as pt from "pintail"; import {makeTable} from "apache-arrow"; import {Session} from "node:inspector/promises";
const n=2e6; const f=await (await pt.readSql(`select range as id, range * 0.5::double as x, (range % 1000)::int as k from range(${n})`)).compute();
const t=await f.toArrow(); const one=makeTable(Object.fromEntries(["id","x","k"].map(c=>[c,t.getChild(c).toArray()])));
const s=new Session(); s.connect(); await s.post("Profiler.enable");
for (const [name,run] of [["to",()=>f.toArrow()],["from",()=>pt.fromArrow(one).col("x").sum()]]) { await run();
 await s.post("Profiler.start"); const c=process.cpuUsage(); for(let i=0;i<3;i++) await run(); const u=process.cpuUsage(c);
 const {profile}=await s.post("Profiler.stop"); const by={}; for(const x of profile.nodes) by[x.callFrame.functionName]=(by[x.callFrame.functionName]??0)+x.hitCount;
 console.log(name,u.user/3e3,u.system/3e3,Object.entries(by).sort((a,b)=>b[1]-a[1]).slice(0,12).join(" "));}
