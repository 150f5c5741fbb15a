import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.WINDROW_SEED ?? 20170508) });
