<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE programme SYSTEM "events.dtd">
<programme>
  <title>What's on in March</title>
  <day>
    <date>Friday 5 March</date>
    <event>
      <name>Songs of the Estuary</name>
      <time>19:30</time>
      <venue>The Corn Exchange</venue>
      <performer>The Saltmarsh Singers</performer>
      <description>Work songs and ballads from the coast.</description>
      <price>£12</price>
    </event>
    <event>
      <name>Late Jazz</name>
      <time>22:00</time>
      <venue>The Lantern Café</venue>
      <performer>Odile Varnham Trio</performer>
      <price>£8</price>
    </event>
  </day>
  <day>
    <date>Saturday 13 March</date>
    <event>
      <name>Repair Morning</name>
      <time>10:00</time>
      <venue>Quay Street Library</venue>
      <description>Bring a lamp, a toaster or a torn coat.</description>
    </event>
    <event>
      <name>How Bridges Stand Up</name>
      <time>15:00</time>
      <venue>Town Hall</venue>
      <speaker>Dr Imre Halloran</speaker>
      <description>A talk with models, based on Spans &amp; Arches and its drawings.</description>
      <price>£4</price>
    </event>
  </day>
  <day>
    <date>Sunday 21 March</date>
    <event>
      <name>Spring Quartets</name>
      <time>16:00</time>
      <venue>St Orla's Church</venue>
      <performer>Tamarisk Quartet</performer>
      <performer>Wen Adeyemi, piano</performer>
      <price>£15</price>
    </event>
  </day>
</programme>
