"""The way out: from processes to a file for another tool. `pipeline` runs these stages in order.

1. `selection`: the processes and systems that were named, with the settings worked in (`Selection`).
2. `identities`: the flow data set and the unit that stand for each flow (`Identity`), with `user_flows`.
3. `flat`: each process as plain parameters and exchanges of identified flows (`FlatProcess`), with `shared`.
4. `writer`: a format's `Writer` turns those into files. `narrative` and `formulas` give it their text.
5. `lci.exchange.stored_copy`: a format that lci also reads gets a copy of each process to carry.
"""
